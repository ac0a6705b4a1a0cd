#include "contractlab/models/optimum/grid_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "contractlab/models/buyers/affine_buyer.hpp"

namespace contractlab::detail {
namespace {

constexpr double kNoBundle = -std::numeric_limits<double>::infinity();
// Far more than rounding can make a CDF fall, or move a sum.
constexpr double kSlack = 1e-9;
// A finer table costs more calls of the CDF, and leaves fewer links in doubt.
constexpr int kStepsPerContract = 2;

// Of the link between two grid indices, in a triangular table with a row for each distance.
std::size_t place(int from, int to, int grid) {
  return static_cast<std::size_t>(to - from - 1) * (2 * grid - (to - from)) / 2 + from;
}

// No link is above its ceiling. They come from a short table of the CDF, which never falls.
std::vector<double> link_ceilings(const Market& market,
                                  std::span<const ValueTerms::Contract> contracts) {
  const int grid = static_cast<int>(contracts.size());
  const int steps = kStepsPerContract * grid;
  std::vector<double> above(steps + 3);
  for (int i = 0; i <= steps; ++i) above[i] = 1 - market.types().cdf(1.0 * i / steps);
  const auto most = [](double revenue, const double* ends) {
    return std::max(revenue * ends[0], revenue * ends[1]);
  };
  std::vector<double> revenues(grid);
  std::ranges::transform(contracts, revenues.begin(), &ValueTerms::Contract::revenue);
  const bool is_affine = as_affine(market.buyer()) != nullptr;
  std::vector<double> ceilings(place(0, grid, grid));
  for (int distance = 1; distance < grid; ++distance) {
    for (int from = 0, alike = 1; from + distance < grid; from += alike) {
      // An affine buyer's borders move along with the pair, so one does for the rest of the row.
      if (is_affine && from > 0) alike = grid - distance - from;
      const auto [end, begin] =
          market.buyer().border(contracts[from].x, contracts[from + distance].x);
      const double* const at_end = &above[std::clamp(static_cast<int>(end * steps), 0, steps)];
      const double* const at_begin = &above[std::clamp(static_cast<int>(begin * steps), 0, steps)];
      const double* const lost = &revenues[from];
      const double* const gained = lost + distance;
      double* const row = &ceilings[place(from, from + distance, grid)];
      for (std::ptrdiff_t i = 0; i < alike; ++i) {
        const std::ptrdiff_t step = kStepsPerContract * i;
        row[i] = end == begin ? most(gained[i] - lost[i], at_end + step)
                              : most(gained[i], at_begin + step) + most(-lost[i], at_end + step);
      }
    }
  }
  return ceilings;
}

}  // namespace

GridValues::GridValues(const Market& market, int grid)
    : terms_(market.buyer(), market.types()),
      contracts_(grid),
      closes_(grid, kNoBundle),
      links_(place(0, grid, grid)) {
  for (int index = 1; index < grid; ++index) {
    contracts_[index] = terms_.contract(static_cast<double>(index) / grid);
    closes_[index] = terms_.close(contracts_[index]);
  }
  for (std::atomic<double>& unknown : links_) {
    unknown.store(std::numeric_limits<double>::quiet_NaN(), std::memory_order_relaxed);
  }

  // Sellers and horizons often have the same grid.
  const std::scoped_lock lock(market.grids_mutex_);
  auto known = market.best_on_grids_.find(grid);
  if (known == market.best_on_grids_.end()) {
    known = market.best_on_grids_.emplace(grid, find_best(market)).first;
  }
  best_ = known->second;
}

double GridValues::link(int from, int to) const {
  const std::size_t rows_before =
      static_cast<std::size_t>(from) * (2 * closes_.size() - from - 1) / 2;
  std::atomic<double>& kept = links_[rows_before + (to - from - 1)];
  const double term = kept.load(std::memory_order_relaxed);
  return std::isnan(term) ? work_out_link(from, to, kept) : term;
}

// Threads that race here store the same number.
[[gnu::noinline]] double GridValues::work_out_link(int from, int to,
                                                   std::atomic<double>& kept) const {
  const double term = terms_.link(contracts_[from], contracts_[to]);
  kept.store(term, std::memory_order_relaxed);
  return term;
}

double GridValues::value(const Bundle& bundle) const {
  double sum = 0;
  int previous = 0;
  for (const int index : bundle) {
    sum += link(previous, index);
    previous = index;
  }
  return sum + closes_[previous];
}

// A longest path, which leaves out the links whose ceilings cannot match one good bundle.
double GridValues::find_best(const Market& market) const {
  const int grid = static_cast<int>(contracts_.size());
  const int offers = std::min(market.offers(), grid - 1);
  const std::vector<double> ceilings = link_ceilings(market, contracts_);

  // onward[k][i] is a ceiling on what can follow index i, with at most k more contracts.
  std::vector<std::vector<double>> onward(offers, closes_);
  for (int more = 1; more < offers; ++more) {
    double* const longer = onward[more].data();
    for (int distance = 1; distance < grid; ++distance) {
      const double* const rest = &onward[more - 1][distance];
      const double* const links = &ceilings[place(0, distance, grid)];
      for (int from = 1; from + distance < grid; ++from) {
        longer[from] = std::max(longer[from], links[from] + rest[from]);
      }
    }
  }

  Bundle promising;
  for (int more = offers - 1, from = 0; more >= 0; --more) {
    int next = from;
    double most = closes_[from];
    for (int to = from + 1; to < grid; ++to) {
      const double upper_bound = ceilings[place(from, to, grid)] + onward[more][to];
      if (upper_bound > most) next = to;
      most = std::max(most, upper_bound);
    }
    if (next == from) break;
    promising.push_back(from = next);
  }
  double best = value(promising);
  const double needed = best - kSlack * (1 + std::abs(best));

  // reached[i] is the best sum of links that ends at index i, with one more link in each round.
  std::vector<double> reached(grid, kNoBundle);
  reached[0] = 0;
  for (int more = offers - 1; more >= 0; --more) {
    std::vector<double> further(grid, kNoBundle);
    for (int from = 0; from < grid; ++from) {
      if (reached[from] == kNoBundle) continue;
      const double lacking = needed - reached[from];
      std::size_t at = from;
      for (int to = from + 1; to < grid; at += grid - (to++ - from)) {
        if (ceilings[at] + onward[more][to] < lacking) continue;
        further[to] = std::max(further[to], reached[from] + link(from, to));
        best = std::max(best, further[to] + closes_[to]);
      }
    }
    reached = std::move(further);
  }
  return best;
}

}  // namespace contractlab::detail
