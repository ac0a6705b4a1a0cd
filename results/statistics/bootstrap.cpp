#include "contractlab/results/statistics/bootstrap.hpp"

#include <algorithm>

#include "contractlab/engine/draws/samplers.hpp"

namespace contractlab::detail {

Interval bootstrap_revenue(const Buyer& buyer, Interval units, const ValuedMenu& menu,
                           const std::vector<Unbinned::File>& files) {
  constexpr std::size_t kResamples = 4000;
  constexpr std::size_t kTail = kResamples / 40;
  const std::vector<double> contracts = as_types(units, menu.contracts);
  const std::vector<Interval> regions = buyer.regions(contracts);
  std::vector<double> revenues(kResamples, menu.revenue);
  RandomStream random({});
  // Only the number of rows in each region matters, so a resample is one multinomial draw.
  for (const Unbinned::File& file : files) {
    const Rows& rows = *file.rows;
    std::vector<Count> undrawn(kResamples, rows.size());
    Count left = rows.size();
    for (std::size_t k = 0; k < regions.size() && left > 0; ++k) {
      const Count inside = rows.count_up_to(regions[k].high) - rows.count_up_to(regions[k].low);
      const Coin coin(static_cast<double>(inside) / static_cast<double>(left));
      const double each = file.share * revenue_unit(buyer, units) * buyer.revenue(contracts[k]) /
                          static_cast<double>(rows.size());
      for (std::size_t i = 0; i < kResamples; ++i) {
        const Count drawn = coin.frozen_heads(undrawn[i], random);
        undrawn[i] -= drawn;
        revenues[i] += each * static_cast<double>(drawn - inside);
      }
      left -= inside;
    }
  }
  std::ranges::sort(revenues);
  return {revenues[kTail], revenues[kResamples - 1 - kTail]};
}

}  // namespace contractlab::detail
