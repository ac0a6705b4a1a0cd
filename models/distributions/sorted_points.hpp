#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace contractlab::detail {

// Increasing points of [0, 1], with a table that starts each search next to its answer.
class SortedPoints {
 public:
  explicit SortedPoints(std::vector<double> points)
      : points_(std::move(points)),
        slots_(static_cast<double>(slots_for(points_.size()))),
        firsts_(slot(1) + 2) {
    for (const double point : points_) ++firsts_[slot(point) + 1];
    for (std::size_t i = 1; i < firsts_.size(); ++i) firsts_[i] += firsts_[i - 1];
  }

  const std::vector<double>& points() const { return points_; }

  // How many points are at most x.
  std::size_t rank(double x) const {
    const std::size_t at = slot(x);
    const double* const all = points_.data();
    return std::upper_bound(all + firsts_[at], all + firsts_[at + 1], x) - all;
  }

 private:
  // A market with many changes holds a table for each, so long ones get fewer slots a point.
  static std::size_t slots_for(std::size_t points) {
    return std::bit_ceil(std::min({8 * points, points + 512, std::size_t{1} << 20U}));
  }

  std::size_t slot(double x) const {
    return x > 0 ? static_cast<std::int64_t>(std::min(x, 1.0) * slots_) : 0;
  }

  std::vector<double> points_;
  double slots_;
  std::vector<std::uint32_t> firsts_;  // how many points lie in the slots before each
};

}  // namespace contractlab::detail
