#pragma once

#include <cstddef>
#include <span>

namespace contractlab::detail {

// What one buyer of each column adds to the score of each bundle.
struct WeightTable {
  static constexpr std::size_t kChunk = 4;

  const double* weights;  // by column, then bundle
  std::size_t stride;     // a multiple of kChunk
  std::size_t leader;
};

// What the buyers of all columns gain each bundle on the leader, and what those who favour it do.
// Both results fill a whole stride.
void sum_gains(const WeightTable& table, std::span<const double> buyers, double* gained,
               double* most_gained);

}  // namespace contractlab::detail
