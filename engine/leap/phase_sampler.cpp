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

}  // namespace

PhaseSampler::PhaseSampler(const Market& market, const LearningPlan& plan) {
  chances_.reserve(plan.grid);
  groups_.reserve(plan.windows.size());
  window_ends_.reserve(plan.windows.size());
  double passed = -1;  // the end of the cell before, where most cells begin
  double below = 0;
  for (const Interval cell : grid_cells(market.buyer(), plan.grid)) {
    const double before = cell.low == passed ? below : market.types().cdf(cell.low);
    below = market.types().cdf(passed = cell.high);
    chances_.push_back(std::max(0.0, below - before));
  }
  coins_.assign(chances_.size(), Coin(0));
  for (const Window& window : plan.windows) {
    if (window.first_counted > window.last_counted) continue;
    const std::size_t first = window.first_counted - 1;
    std::vector<double> edges;
    edges.reserve(window.size + kMostLanes);  // as Bins pads them
    std::partial_sum(chances_.begin() + window.first_counted - 1,
                     chances_.begin() + window.last_counted, std::back_inserter(edges));
    double from_here = std::max(0.0, 1 - edges.back());
    for (std::size_t cell = first + edges.size(); cell-- > first;) {
      from_here += chances_[cell];
      if (from_here > 0) coins_[cell] = Coin(chances_[cell] / from_here);
    }
    const std::size_t size = edges.size();
    groups_.push_back({first, size, Bins(std::move(edges))});
    window_ends_.push_back(first + size);
  }
}

void PhaseSampler::draw(Count phases, RandomStream& random, Phases& stretch) const {
  stretch.phases = phases;
  stretch.arrivals.resize(chances_.size());
  const auto buyers = static_cast<std::size_t>(phases);
  for (const Group& group : groups_) {
    if (buyers <= std::min(kMostBinned, kBinnedPerCell * (group.size - 1))) {
      std::array<double, kMostBinned> quantiles;
      std::generate_n(quantiles.begin(), buyers, [&] { return random.uniform(); });
      group.bins.count({quantiles.data(), buyers},
                       std::span(stretch.arrivals).subspan(group.first));
      continue;
    }
    Count unplaced = phases;
    for (std::size_t cell = group.first; cell < group.first + group.size; ++cell) {
      unplaced -= stretch.arrivals[cell] = coins_[cell].heads(unplaced, random);
    }
  }
}

}  // namespace contractlab::detail
