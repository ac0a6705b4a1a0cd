#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

// Bin c holds the values in [upper_edges[c - 1], upper_edges[c]); the first is open below.
class Bins {
 public:
  explicit Bins(std::vector<double> upper_edges);

  // Sets one count for each bin. Values from the last edge up are not counted.
  void count(std::span<const double> values, std::span<Count> counts) const {
    count(values, 0, size_, counts);
  }
  // The same as if only the bins from `first` up to `past` were there. Only their edges must rise.
  void count(std::span<const double> values, std::size_t first, std::size_t past,
             std::span<Count> counts) const;
  double upper_edge(std::size_t bin) const { return edges_[bin]; }

 private:
  std::size_t size_;
  std::vector<double> edges_;  // padded for whole vectors
};

// above[c] = counts[c] + counts[c + 1] + ..., for `size` counts that are followed by kMostLanes
// zeros. The vector form is in cumulate-inl.hpp, which the oracle's kernel inlines.
template <typename Score>
void cumulate_scalar(const Score* counts, int size, Score* above) {
  Score sum = 0;
  for (int c = size - 1; c >= 0; --c) above[c] = sum += counts[c];
}

}  // namespace contractlab::detail
