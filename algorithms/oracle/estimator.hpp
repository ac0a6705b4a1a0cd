#pragma once

#include <cstdint>
#include <vector>

#include "contractlab/models/buyer.hpp"
#include "contractlab/models/optimum/bundle.hpp"

namespace contractlab::detail {

enum class EstimatorKind { kPaper, kInterpolated };

// The regions of the grid's contracts when all of them are offered.
std::vector<Interval> grid_cells(const Buyer& buyer, int grid);

// How the counts of the cells score every bundle on a grid, as tables for the oracle. Contracts and
// cells are numbered from 0 here. A contract earns its weight from each count in a run of whole
// cells, and an interpolated one also from a sliver of the cell at either end.
struct Estimator {
  // Where regions end, or begin, for all pairs of contracts (c, c + distance).
  struct Borders {
    // By c: the first cell past the whole ones where a region ends, or the first whole one where
    // it begins. Padded for whole vectors. It is empty where `shift` is known to say it all.
    std::vector<std::int32_t> cells;
    std::vector<double> slivers;  // by c: the weight of the cut cell
    int shift = 0;                // cells[c] - c, in a regular estimator

    int cell(int c) const { return cells.empty() ? c + shift : cells[c]; }
  };

  Estimator(const Buyer& buyer, int grid, int offers, EstimatorKind kind);

  // What each count of each cell adds to this bundle's score.
  void weigh(const Bundle& bundle, std::vector<double>& cell_weights) const;
  // The same in parts: add(first, past, weight) adds a weight to a run of cells.
  template <typename Add>
  void for_runs(const Bundle& bundle, Add add) const;

  int size;               // of the grid, n - 1
  int offers;             // at most `size`
  bool sliced;            // whether it is the interpolated one
  bool whole = false;     // whether scores are whole numbers, so that ties are exact
  bool regular = true;    // whether `shift` describes the borders at every distance above 0
  bool separable = true;  // whether each cell is cut by at most one pair, as best cases need
  bool gapless = true;    // whether only a bundle's first region begins with a sliver
  // The least cell - contract, over the borders of the regions of each contract and those below it.
  std::vector<int> lowest_shifts;
  int highest_shift = 0;        // the greatest, over the beginnings of all regions
  std::vector<double> weights;  // by contract: its revenue, scaled to whole numbers if possible
  double largest_weight = 0;
  std::vector<Borders> ends;    // by distance; at 0, the end of a bundle's last region
  std::vector<Borders> begins;  // by distance; at 0, the beginning of its first

 private:
  struct Grid;

  void add_borders(const Grid& grid, int distance);
};

template <typename Add>
void Estimator::for_runs(const Bundle& bundle, Add add) const {
  for (std::size_t i = 0; i < bundle.size(); ++i) {
    const int c = bundle[i] - 1;
    const int back = i == 0 ? 0 : bundle[i] - bundle[i - 1];
    const Borders& begin = begins[back];
    const Borders& end = ends[i + 1 == bundle.size() ? 0 : bundle[i + 1] - bundle[i]];
    const int first = begin.cell(c - back);
    const int past = end.cell(c);
    if (first < past) add(first, past, weights[c]);
    if (!sliced) continue;
    if (first > 0) add(first - 1, first, begin.slivers[c - back]);
    // Where both ends cut one cell, the two slivers overlap by the whole of it.
    if (past < size) add(past, past + 1, end.slivers[c] - (first > past ? weights[c] : 0));
  }
}

}  // namespace contractlab::detail
