#include "contractlab/engine/leap/phase_sampler.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <numeric>
#include <utility>

#include "contractlab/algorithms/oracle/simd.hpp"

namespace contractlab::detail {
namespace {

// Binning a few buyers one by one beats a binomial draw for each cell. The choice decides what is
// drawn, so it must not depend on the SIMD target.
constexpr std::size_t kMostBinned = 256;
constexpr std::size_t kBinnedPerCell = 5;

template <typename Visit>
void for_groups(std::span<const std::size_t> window_ends, Visit visit) {
  std::size_t first = 0;
  for (const std::size_t past : window_ends) visit(std::exchange(first, past), past);
}

std::vector<std::size_t> ends_of(std::span<const Window> windows) {
  std::vector<std::size_t> ends;
  ends.reserve(windows.size());
  for (const Window& window : windows) {
    if (window.first_counted <= window.last_counted) ends.push_back(window.last_counted);
  }
  return ends;
}

std::vector<double> upper_edges(std::span<const double> chances,
                                std::span<const std::size_t> window_ends) {
  std::vector<double> edges;
  edges.reserve(chances.size() + kMostLanes);  // as Bins pads them
  for_groups(window_ends, [&](std::size_t first, std::size_t past) {
    std::partial_sum(chances.data() + first, chances.data() + past, std::back_inserter(edges));
  });
  return edges;
}

}  // namespace

std::vector<double> cell_chances(const Market& market, int grid) {
  std::vector<double> chances;
  chances.reserve(grid);
  double passed = -1;  // the end of the cell before, where most cells begin
  double below = 0;
  for (const Interval cell : grid_cells(market.buyer(), grid)) {
    const double before = cell.low == passed ? below : market.types().cdf(cell.low);
    below = market.types().cdf(passed = cell.high);
    chances.push_back(std::max(0.0, below - before));
  }
  return chances;
}

PhaseSampler::PhaseSampler(std::span<const double> cell_chances, const LearningPlan& plan)
    : window_ends_(ends_of(plan.windows)),
      coins_(cell_chances.size(), Coin(0)),
      bins_(upper_edges(cell_chances, window_ends_)) {
  for_groups(window_ends_, [&](std::size_t first, std::size_t past) {
    double from_here = std::max(0.0, 1 - bins_.upper_edge(past - 1));
    for (std::size_t cell = past; cell-- > first;) {
      from_here += cell_chances[cell];
      if (from_here > 0) coins_[cell] = Coin(cell_chances[cell] / from_here);
    }
  });
}

void PhaseSampler::draw(Count phases, RandomStream& random, Phases& stretch) const {
  stretch.phases = phases;
  stretch.arrivals.resize(coins_.size());
  const auto buyers = static_cast<std::size_t>(phases);
  for_groups(window_ends_, [&](std::size_t first, std::size_t past) {
    if (buyers <= std::min(kMostBinned, kBinnedPerCell * (past - first - 1))) {
      std::array<double, kMostBinned> quantiles;
      std::generate_n(quantiles.begin(), buyers, [&] { return random.uniform(); });
      return bins_.count({quantiles.data(), buyers}, first, past, stretch.arrivals);
    }
    Count unplaced = phases;
    for (std::size_t cell = first; cell < past; ++cell) {
      unplaced -= stretch.arrivals[cell] = coins_[cell].heads(unplaced, random);
    }
  });
}

}  // namespace contractlab::detail
