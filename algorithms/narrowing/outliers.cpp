#include "contractlab/algorithms/narrowing/outliers.hpp"

#include <algorithm>
#include <cmath>

namespace contractlab::detail::narrowing {
namespace {

constexpr int kNeighbours = 8;  // on each side, past the next cell, which a needle may reach

Reading pooled_cells(const Readings& readings, int first, int last) {
  Reading all;
  for (int cell = std::max(first, 0); cell <= std::min(last, readings.size()); ++cell) {
    if (readings[cell].buyers > 0) all.pool(readings[cell]);
  }
  return all;
}

}  // namespace

double excess_over_neighbours(const Readings& readings, int cell) {
  const Reading& own = readings[cell];
  const Reading left = pooled_cells(readings, cell - 1 - kNeighbours, cell - 2);
  const Reading right = pooled_cells(readings, cell + 2, cell + 1 + kNeighbours);
  if (own.buyers == 0 || left.buyers == 0 || right.buyers == 0) return 0;
  const double way = (own.place - left.place) / (right.place - left.place);
  const auto squared = [](double x) { return x * x; };
  const double variance =
      squared(own.noise()) + squared((1 - way) * left.noise()) + squared(way * right.noise());
  return (own.share() - std::lerp(left.share(), right.share(), way)) / std::sqrt(variance);
}

}  // namespace contractlab::detail::narrowing
