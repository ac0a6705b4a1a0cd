#include "contractlab/results/statistics/bootstrap.hpp"

#include <algorithm>
#include <memory>

#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/models/buyers/adjusted_buyer.hpp"
#include "contractlab/models/optimum/optimum.hpp"

namespace contractlab::detail {

namespace {

// The percentile interval over resamples of each file's rows, as if the menu had been fixed.
// Each file gets `refusers` more rows that buy nothing.
Interval percentile_interval(const Buyer& buyer, Interval units, const ValuedMenu& menu,
                             const std::vector<Unbinned::File>& files, Count refusers) {
  constexpr std::size_t kResamples = 4000;
  constexpr std::size_t kTail = kResamples / 40;
  const std::vector<double> contracts = as_types(units, menu.contracts);
  const std::vector<Interval> regions = buyer.regions(contracts);
  std::vector<double> revenues(kResamples, menu.revenue);
  RandomStream random({});
  // Only the number of rows in each region matters, so a resample is one multinomial draw.
  for (const Unbinned::File& file : files) {
    const Rows& rows = *file.rows;
    const Count size = rows.size() + refusers;
    std::vector<Count> undrawn(kResamples, size);
    Count left = size;
    for (std::size_t k = 0; k < regions.size() && left > 0; ++k) {
      const Count inside = rows.count_up_to(regions[k].high) - rows.count_up_to(regions[k].low);
      const Coin coin(static_cast<double>(inside) / static_cast<double>(left));
      const double each = file.share * revenue_unit(buyer, units) * buyer.revenue(contracts[k]);
      const double seen = static_cast<double>(inside) / static_cast<double>(rows.size());
      for (std::size_t i = 0; i < kResamples; ++i) {
        const Count drawn = coin.frozen_heads(undrawn[i], random);
        undrawn[i] -= drawn;
        revenues[i] += each * (static_cast<double>(drawn) / static_cast<double>(size) - seen);
      }
      left -= inside;
    }
  }
  std::ranges::sort(revenues);
  return {revenues[kTail], revenues[kResamples - 1 - kTail]};
}

// By how much the best menu on a sample flatters itself. A resample stands to the rows as those do
// to all buyers. The given menu's own luck has the mean 0, and is taken out to steady the estimate.
double optimism(const Market& market, const Distribution& rows,
                const std::vector<double>& contracts) {
  constexpr int kResamples = 24;
  constexpr double kTolerance = 1e-2;
  RandomStream random({.seed = 1});
  const auto resample = [&](const Rows& own) {
    const std::vector<Count> counts = own.counts();
    return std::make_shared<Rows>(
        own.values(), as_counts(resampled({counts.begin(), counts.end()}, random)), own.ties());
  };
  const auto buyer = selling_at_top({std::shared_ptr<void>(), &market.buyer()}, rows);
  const Market on_rows(market.offers(), buyer, {std::shared_ptr<void>(), &rows});
  double sum = 0;
  for (int i = 0; i < kResamples; ++i) {
    const Market again(market.offers(), buyer, unbin(market.types(), resample).types);
    const Optimum best = find_optimum(again, kTolerance);
    const double flattery = best.value - on_rows.value(best.contracts);
    sum += std::max(0.0, flattery - (again.value(contracts) - on_rows.value(contracts)));
  }
  return sum / kResamples;
}

}  // namespace

Interval revenue_interval(const Market& market, Interval units, const ValuedMenu& menu) {
  const Buyer& buyer = market.buyer();
  const Unbinned unbinned = unbin(market.types());
  // As in Clopper and Pearson's interval, a price that every row pays may yet be refused.
  Interval interval = {percentile_interval(buyer, units, menu, unbinned.files, 1).low,
                       percentile_interval(buyer, units, menu, unbinned.files, 0).high};
  const double unit = revenue_unit(buyer, units);
  interval.low -= unit * optimism(market, *unbinned.types, as_types(units, menu.contracts));
  interval.low = std::max(interval.low, unit * buyer.revenue_range().low);
  return interval;
}

}  // namespace contractlab::detail
