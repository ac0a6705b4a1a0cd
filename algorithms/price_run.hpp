#pragma once

// The quick way for a built-in seller to meet buyers one by one with listed prices. It asks its
// shop for a run of buyers, posts to each without a call, and hands the run back.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace contractlab::detail {

class PriceRun {
 public:
  static constexpr std::size_t kLongest = 1024;

  bool is_open() const { return served_ < buyers_; }

  // Posts the price at this place in the list, and says whether it sold.
  bool post(std::size_t place) {
    places_[served_] = static_cast<std::uint16_t>(place);
    return quantiles_[served_++] >= thresholds_[place];
  }

  // For a seller who posts to them all at once, and writes her places. A buyer takes a price whose
  // threshold her quantile reaches.
  std::span<const double> quantiles() const { return {quantiles_.data(), buyers_}; }
  double threshold(std::size_t place) const { return thresholds_[place]; }
  std::span<std::uint16_t> post_to_all() { return {places_.data(), served_ = buyers_}; }

 private:
  friend class Environment;

  std::size_t served_ = 0;
  std::size_t buyers_ = 0;
  std::array<double, kLongest> quantiles_ = {};
  std::array<std::uint16_t, kLongest> places_ = {};
  std::vector<double> thresholds_;
};

}  // namespace contractlab::detail
