#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>

#include "contractlab/algorithms/price_run.hpp"
#include "contractlab/models/limits.hpp"

namespace contractlab::detail::baselines {

// An index's last bits hold its arm, so that one maximum finds both, and the first of equals.
inline constexpr std::uint64_t kUcbTag = 127;

// confidence * sqrt(2 ln t), for one time after another. A series spares most of the logarithms.
class UcbRoot {
 public:
  explicit UcbRoot(double confidence) : confidence_(confidence) {}

  double at(Count time) {
    reach(time);
    return after(static_cast<double>(time - from_));
  }

  // The same for several times in a row, in a loop that compiles to SIMD.
  void fill(Count time, std::span<double> roots) {
    while (!roots.empty()) {
      reach(time);
      const auto count = static_cast<int>(std::min(until_ - time, std::ssize(roots)));
      const auto passed = static_cast<double>(time - from_);
      for (int i = 0; i < count; ++i) roots[i] = after(passed + i);
      roots = roots.subspan(count);
      time += count;
    }
  }

 private:
  void reach(Count time) {
    if (time < until_) return;
    const auto step = static_cast<Count>(std::bit_ceil(static_cast<std::uint64_t>(time) / 256 + 1));
    from_ = time - time % step;
    until_ = from_ + step;
    log_from_ = std::log(from_);
    per_from_ = 1 / static_cast<double>(from_);
  }

  double after(double buyers) const {
    const double rise = buyers * per_from_;  // under 1/128
    double series = 0;
    for (int power = 7; power > 0; --power) series = rise * (1.0 / power - series);
    return confidence_ * std::sqrt(2 * (log_from_ + series));
  }

  double confidence_;
  Count from_ = 0;
  Count until_ = 0;
  double log_from_ = 0;
  double per_from_ = 0;
};

// UCB1 on a few prices, with an arm in each SIMD lane.
struct UcbLanes {
  static constexpr std::size_t kArms = 16;
  using Lanes = std::array<double, kArms>;

  // Writes the arm of each buyer of a PriceRun, with the bits of UcbScan.
  void play(UcbRoot root, Count served, std::span<const double> quantiles, std::uint16_t* arms);

  Lanes pulls;  // infinite where there is no arm
  Lanes successes = {};
  Lanes thresholds = {};
  Lanes if_sold = {};  // the successes of one buyer
  Lanes if_refused = {};
};

}  // namespace contractlab::detail::baselines
