#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "contractlab/models/distribution.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

// As a share of a range. Weights that may each be 0 are never all 0, so a corner of the ranges may
// itself be out of reach.
inline constexpr double kInsideCorner = 1e-6;

struct DrawnValue {
  std::string key;  // as a sweep would name it: "market.types.parts.2.mean"
  double value;
};

struct Draws {
  std::shared_ptr<Setting> table;  // with the values in place
  std::vector<DrawnValue> ranges = {};
  std::vector<DrawnValue> weights = {};  // of the histograms that were drawn
};

// A [market] table, and the places in it that are drawn: ranges, `dirichlet` types and resampled
// `samples` or `sales`. A draw depends only on the seed, the instance and the key's path. Published
// scores rest on these draws, and `merge` repeats them, so they stay the same in every stream
// version.
class RandomSettings {
 public:
  // Refuses a range or a `dirichlet` that is badly written.
  RandomSettings(const Parameters& market, std::uint64_t seed, const Distributions& kinds);

  bool is_random() const;
  bool has_samples() const;
  std::size_t ranges() const;
  // Canonical, given the table of any instance with its defaults written in.
  std::string description(const Setting& instance) const;

  // Those under one key of the market. Until then, draw() does not resample them.
  void replace_samples(const std::string& under,
                       const std::function<Setting(const Parameters&)>& plain_table_of);

  // `shares`, if given, put each range's value that far from its low end to its high end.
  Draws draw(Count instance, std::span<const double> shares = {}) const;

 private:
  struct NumberRange {
    explicit NumberRange(const Parameters& keys);
    double at(double share) const;

    double low;
    double high;
    bool is_logarithmic;
  };

  struct Place {
    enum class Kind { kRange, kDirichlet, kSamples, kResampled, kSales };

    std::vector<std::string> path;  // from the market's table
    std::string shown;              // the path as messages write it
    std::string key;                // and as a sweep does
    Kind kind = Kind::kRange;
    std::optional<NumberRange> range = {};

    Place child(const std::string& step, const std::string& shown_step) const;
    bool is_samples() const { return kind == Kind::kSamples || kind == Kind::kResampled; }
    bool is_of_types() const { return path.front() == "types"; }
    std::shared_ptr<Setting>& in(std::shared_ptr<Setting>& market) const;
  };

  void find_places(const std::shared_ptr<Setting>& setting, Place place,
                   const Distributions& kinds);
  // `redraw` counts from 1, and is 0 for the market's own values.
  void draw_place(const Place& place, Count instance, Count redraw, std::span<const double> shares,
                  Draws& draws) const;
  std::shared_ptr<Setting> redrawn_changes(Count instance) const;

  std::shared_ptr<Setting> table_;
  std::string file_;
  std::uint64_t seed_;
  std::vector<Place> places_;  // each comes after those inside it
  Count redraws_ = 0;          // of the types, which an instance has as stated changes
};

// For the list of kinds. It is never made: an instance has a `histogram` in its place.
Distributions::Kind dirichlet_kind();

}  // namespace contractlab::detail
