#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace contractlab::detail {

enum Part : std::size_t { kExploration, kOfferCost, kDiscretisation, kEstimation };
inline constexpr std::size_t kParts = 4;
inline constexpr std::array<const char*, kParts> kPartNames = {"exploration", "offer_cost",
                                                               "discretisation", "estimation"};
using RegretParts = std::array<double, kParts>;

// Every total is summed in this order.
inline double total_of(const RegretParts& parts) {
  return parts[0] + parts[1] + parts[2] + parts[3];
}

// What one trajectory leaves behind, as a row of numbers: the four parts of regret at each
// checkpoint, then the final bundle, filled up with NaN.
class Record {
 public:
  Record(int checkpoints, int offers)
      : first_contract_(kParts * checkpoints), columns_(first_contract_ + offers) {}

  std::span<const double> columns() const { return columns_; }
  double& at(std::size_t checkpoint, Part part) { return columns_[kParts * checkpoint + part]; }
  void set(std::size_t checkpoint, const RegretParts& parts) {
    std::ranges::copy(parts, &at(checkpoint, kExploration));
  }

  // A bundle that is larger than the market allows is left blank.
  void set_bundle(std::span<const double> contracts) {
    const auto slots = std::span(columns_).subspan(first_contract_);
    std::ranges::fill(slots, std::numeric_limits<double>::quiet_NaN());
    if (contracts.size() <= slots.size()) std::ranges::copy(contracts, slots.begin());
  }

  // The final count in each cell, for the algorithms that keep one.
  std::vector<double> histogram;

 private:
  std::size_t first_contract_;
  std::vector<double> columns_;
};

}  // namespace contractlab::detail
