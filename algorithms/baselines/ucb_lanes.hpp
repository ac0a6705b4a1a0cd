#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace contractlab::detail::baselines {

// An index's last bits hold its arm, so that one maximum finds both, and the first of equals.
inline constexpr std::uint64_t kUcbTag = 127;

// UCB1 on a few prices, with an arm in each SIMD lane.
struct UcbLanes {
  static constexpr std::size_t kArms = 16;
  using Lanes = std::array<double, kArms>;

  // Writes the arm of each buyer, with the bits of UcbScan. `roots` has what multiplies the widths.
  void play(const double* roots, std::span<const double> quantiles, std::uint16_t* arms);

  Lanes pulls;  // infinite where there is no arm
  Lanes successes = {};
  Lanes thresholds = {};
  Lanes if_sold = {};  // the successes of one buyer
  Lanes if_refused = {};
};

}  // namespace contractlab::detail::baselines
