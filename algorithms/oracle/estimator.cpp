#include "contractlab/algorithms/oracle/estimator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/buyers/buyer_facts.hpp"

namespace contractlab::detail {
namespace {

struct Cut {
  int cell;
  double share;  // of the cut cell that lies in the region
};

double share_of(Interval cell, double length) {
  return length > kSameBoundary ? std::min(1.0, length / (cell.high - cell.low)) : 0;
}

// The first cell with this side at `type` or above. Neighbouring pairs have neighbouring borders,
// so a walk from a guess beats a search.
int first_from(const std::vector<Interval>& cells, double Interval::*side, double type, int guess) {
  const int size = static_cast<int>(cells.size());
  int cell = std::min(guess, size);
  while (cell > 0 && cells[cell - 1].*side >= type - kSameBoundary) --cell;
  while (cell < size && cells[cell].*side < type - kSameBoundary) ++cell;
  return cell;
}

Cut cut_at_begin(const std::vector<Interval>& cells, double type, bool sliced, int guess) {
  const int first = first_from(cells, &Interval::low, type, guess);
  if (first == 0 || !sliced) return {first, 0};
  return {first, share_of(cells[first - 1], cells[first - 1].high - type)};
}

// The paper's estimator gives a region the whole of the cell that it ends in.
Cut cut_at_end(const std::vector<Interval>& cells, double type, bool sliced, int guess) {
  const int last = first_from(cells, &Interval::high, type, guess);
  if (last == std::ssize(cells)) return {last, 0};
  if (!sliced || cells[last].high - type <= kSameBoundary) return {last + 1, 0};
  return {last, share_of(cells[last], type - cells[last].low)};
}

// A utility may leave contracts with empty cells. Such a cell holds no buyer, so a region may as
// well take in its own, as the leap needs. An end at exactly 1 is beyond the buyers of the type 1,
// whose cell may be narrower than kSameBoundary.
void pass_empty_cells(const std::vector<Interval>& cells, int c, Buyer::Border border, bool is_pair,
                      Cut& ending, Cut& beginning) {
  const auto past_top = [&] {
    return static_cast<int>(std::ranges::lower_bound(cells, 1.0, {}, &Interval::low) -
                            cells.begin());
  };
  if (border.end == 1) ending = {past_top(), 0};
  if (border.begin == 1) beginning = {past_top(), 0};
  if (ending.cell <= c && cells[c].high - border.end <= kSameBoundary) ending = {c + 1, 0};
  if (is_pair && beginning.cell < ending.cell) beginning = {ending.cell, 0};
}

bool is_shift(const Estimator::Borders& borders, int pairs) {
  for (int c = 0; c < pairs; ++c) {
    if (borders.cell(c) != c + borders.shift) return false;
  }
  return true;
}

}  // namespace

std::vector<Interval> grid_cells(const Buyer& buyer, int grid) {
  return buyer.regions(grid_contracts(consecutive_bundle(1, grid - 1), grid));
}

struct Estimator::Grid {
  const Buyer& buyer;
  const std::vector<double>& contracts;
  std::vector<Interval> cells = buyer.regions(contracts);
  bool is_affine = as_affine(buyer) != nullptr;
  bool may_have_empty_cells = facts_of(buyer).may_refuse_at_top;
};

Estimator::Estimator(const Buyer& buyer, int grid, int offers_allowed, EstimatorKind kind)
    : size(grid - 1),
      offers(std::min(offers_allowed, size)),
      sliced(kind == EstimatorKind::kInterpolated),
      lowest_shifts(size),
      weights(size) {
  const std::vector<double> contracts = grid_contracts(consecutive_bundle(1, size), grid);
  std::ranges::transform(contracts, weights.begin(), [&](double x) { return buyer.revenue(x); });
  const bool earns_price = weights == contracts;
  whole = !sliced && (earns_price || std::ranges::count(weights, 1.0) == size);
  if (whole && earns_price) std::iota(weights.begin(), weights.end(), 1.0);
  for (const double weight : weights) largest_weight = std::max(largest_weight, std::abs(weight));

  const Grid on_grid = {buyer, contracts};
  const int distances = offers > 1 ? size : 1;
  ends.reserve(distances);
  begins.reserve(distances);
  for (int distance = 0; distance < distances; ++distance) add_borders(on_grid, distance);
  for (int c = 1; c < size; ++c) {
    lowest_shifts[c] = std::min(lowest_shifts[c], lowest_shifts[c - 1]);
  }
}

// Where each pair's borders are those of the pair before, shifted by one cell, only slivers are
// kept for each. They are shares of a cell, and the first and last cells have lengths of their own.
void Estimator::add_borders(const Grid& grid, int distance) {
  const auto& [buyer, contracts, cells, is_affine, may_have_empty_cells] = grid;
  const bool is_shifted = is_affine && distance > 0;
  const int pairs = size - distance;
  Cut ending = {distance > 1 ? ends.back().shift : 0, 0};
  Cut beginning = {distance > 1 ? begins.back().shift : 0, 0};
  Borders& end = ends.emplace_back();
  Borders& begin = begins.emplace_back();
  for (Borders* borders : {&end, &begin}) {
    if (!is_shifted) borders->cells.resize(pairs + kMostLanes);
    if (sliced) borders->slivers.resize(pairs + kMostLanes);
  }
  for (int c = 0; c < (is_shifted && !sliced ? 1 : pairs); ++c) {
    if (!is_shifted || c < 2 || c + 1 == pairs) {
      const double x = contracts[c];
      const Buyer::Border border = distance > 0
                                       ? buyer.border(x, contracts[c + distance])
                                       : Buyer::Border{buyer.last_end(x), buyer.border(0, x).begin};
      ending = cut_at_end(cells, border.end, sliced, ending.cell + (sliced ? 1 : 0));
      beginning = cut_at_begin(cells, border.begin, sliced, beginning.cell + 1);
      if (may_have_empty_cells) pass_empty_cells(cells, c, border, distance > 0, ending, beginning);
    } else {
      ++ending.cell;
      ++beginning.cell;
    }
    lowest_shifts[c] = std::min(lowest_shifts[c], ending.cell - c);
    lowest_shifts[c + distance] =
        std::min(lowest_shifts[c + distance], beginning.cell - c - distance);
    highest_shift = std::max(highest_shift, beginning.cell - c - distance);
    if (c == 0) {
      end.shift = ending.cell;
      begin.shift = beginning.cell;
    }
    if (!is_shifted) {
      end.cells[c] = ending.cell;
      begin.cells[c] = beginning.cell;
    }
    if (!sliced) continue;
    end.slivers[c] = ending.share * weights[c];
    begin.slivers[c] = beginning.share * weights[c + distance];
    if (distance > 0 && beginning.cell - 1 == ending.cell) {
      end.slivers[c] += std::exchange(begin.slivers[c], 0);
    }
    gapless = gapless && (distance == 0 || begin.slivers[c] == 0);
    // Each region holds its contract's own cell unless the boundary falls somewhere.
    separable = separable && ending.cell > c && beginning.cell <= c + distance;
  }
  regular =
      regular && (distance == 0 || is_shifted || (is_shift(end, pairs) && is_shift(begin, pairs)));
}

void Estimator::weigh(const Bundle& bundle, std::vector<double>& cell_weights) const {
  cell_weights.assign(size, 0);
  for_runs(bundle, [&](int first, int past, double weight) {
    for (int cell = first; cell < past; ++cell) cell_weights[cell] += weight;
  });
}

}  // namespace contractlab::detail
