#include "contractlab/models/optimum/grid_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "contractlab/models/buyers/affine_buyer.hpp"

namespace contractlab::detail {
namespace {

constexpr double kNoBundle = -std::numeric_limits<double>::infinity();
// For each contract, as a share of the largest revenue: far more than rounding to floats can move a
// sum, or than any rounding can make a CDF fall.
constexpr double kSlack = 2e-6;

// Of the link between two grid indices, in a triangular table with a row for each distance.
std::size_t place(int from, int to, int grid) {
  return static_cast<std::size_t>(to - from - 1) * (2 * grid - (to - from)) / 2 + from;
}

// No link is above its ceiling. They come from a table of the CDF, which never falls, at the grid's
// points and halfway between. They only rule links out, so floats will do.
void find_ceilings(const Market& market, std::span<const ValueTerms::Contract> contracts,
                   float* ceilings) {
  const int grid = static_cast<int>(contracts.size());
  // The even steps come first, so that a row of ceilings reads the table in order.
  std::vector<float> above(2 * (contracts.size() + 2));
  const auto step = [&](int i) { return &above[i % 2 * (grid + 2) + i / 2]; };
  for (int i = 0; i <= 2 * grid; ++i) {
    *step(i) = static_cast<float>(1 - market.types().cdf(0.5 * i / grid));
  }
  const auto around = [&](double type) {
    const int below = std::clamp(static_cast<int>(type * 2 * grid), 0, 2 * grid);
    return [high = step(below), low = step(below + 1)](float revenue, int moved) {
      return std::max(revenue * high[moved], revenue * low[moved]);
    };
  };
  std::vector<float> revenues(grid);
  for (int i = 0; i < grid; ++i) revenues[i] = static_cast<float>(contracts[i].revenue);

  const bool is_affine = as_affine(market.buyer()) != nullptr;
  for (int distance = 1; distance < grid; ++distance) {
    for (int from = 0, alike = 1; from + distance < grid; from += alike) {
      // An affine buyer's borders move along with the pair, so one does for the rest of the row.
      if (is_affine && from > 0) alike = grid - distance - from;
      const auto [end, begin] =
          market.buyer().border(contracts[from].x, contracts[from + distance].x);
      const auto most_at_end = around(end);
      const auto most_at_begin = around(begin);
      const float* const lost = &revenues[from];
      const float* const gained = lost + distance;
      float* __restrict const row = ceilings + place(from, from + distance, grid);
      for (int i = 0; i < alike; ++i) {
        row[i] = end == begin ? most_at_end(gained[i] - lost[i], i)
                              : most_at_begin(gained[i], i) + most_at_end(-lost[i], i);
      }
    }
  }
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
  // NOLINTNEXTLINE(modernize-avoid-c-arrays)
  const auto memory = std::make_unique_for_overwrite<float[]>(place(0, grid, grid));
  float* const ceilings = memory.get();
  find_ceilings(market, contracts_, ceilings);

  // onward(k)[i] is a ceiling on what can follow index i, with at most k more contracts.
  std::vector<float> rows(closes_.size() * offers);
  const auto onward = [&](int more) { return &rows[closes_.size() * more]; };
  for (int more = 0; more < offers; ++more) std::ranges::copy(closes_, onward(more));
  for (int more = 1; more < offers; ++more) {
    float* __restrict const longer = onward(more);
    for (int distance = 1; distance < grid; ++distance) {
      const float* const rest = onward(more - 1) + distance;
      const float* const links = &ceilings[place(0, distance, grid)];
      for (int from = 1; from + distance < grid; ++from) {
        longer[from] = std::max(longer[from], links[from] + rest[from]);
      }
    }
  }

  Bundle promising;
  promising.reserve(offers);
  for (int more = offers - 1, from = 0; more >= 0; --more) {
    int next = from;
    double most = closes_[from];
    for (int to = from + 1; to < grid; ++to) {
      const double upper_bound = ceilings[place(from, to, grid)] + onward(more)[to];
      if (upper_bound > most) next = to;
      most = std::max(most, upper_bound);
    }
    if (next == from) break;
    promising.push_back(from = next);
  }
  double best = value(promising);
  double largest = 0;
  for (const ValueTerms::Contract contract : contracts_) {
    largest = std::max(largest, std::abs(contract.revenue));
  }
  const double needed = best - kSlack * offers * largest - std::numeric_limits<float>::min();

  // reached[i] is the best sum of links that ends at index i, with one more link in each round.
  std::vector<double> reached(grid, kNoBundle);
  std::vector<double> further(grid);
  reached[0] = 0;
  for (int more = offers - 1; more >= 0; --more) {
    std::ranges::fill(further, kNoBundle);
    for (int from = 0; from < grid; ++from) {
      if (reached[from] == kNoBundle) continue;
      const double lacking = needed - reached[from];
      std::size_t at = from;
      for (int to = from + 1; to < grid; at += grid - (to++ - from)) {
        if (ceilings[at] + onward(more)[to] < lacking) continue;
        further[to] = std::max(further[to], reached[from] + link(from, to));
        best = std::max(best, further[to] + closes_[to]);
      }
    }
    reached.swap(further);
  }
  return best;
}

}  // namespace contractlab::detail
