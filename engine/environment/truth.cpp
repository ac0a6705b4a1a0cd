#include "contractlab/engine/environment/truth.hpp"

#include <algorithm>
#include <limits>

#include "contractlab/engine/environment/clairvoyant.hpp"
#include "contractlab/models/features/linear_types.hpp"
#include "contractlab/models/optimum/bundle.hpp"
#include "contractlab/models/optimum/grid_values.hpp"

namespace contractlab::detail {
namespace {

// Of the menus that a seller with this outline can offer.
double best_value_within(const Market& market, const Algorithm::Outline& outline) {
  const int grid = outline.grid;
  if (grid == 0 && outline.prices.empty()) return best_value(market);
  if (grid > 0 && market.offers() > 1) return GridValues(market, grid).best();
  double best = -std::numeric_limits<double>::infinity();  // one offer needs no table of pairs
  for (int i = 1; i < grid; ++i) best = std::max(best, market.value(grid_contracts({i}, grid)));
  for (const double price : outline.prices) best = std::max(best, market.value({&price, 1}));
  return best;
}

Benchmark benchmark_with_stock(const Stock& stock, const std::shared_ptr<const Market>& market,
                               const Algorithm::Outline& outline, std::size_t& period) {
  while (stock.periods()[period].market != market) ++period;
  const Stock::Plan& plan = *stock.bound().plan;
  const double best = plan.by_period[period].value;
  if (outline.grid == 0 && outline.prices.empty()) return {best, best};
  const double within_reach =
      best_value_within(with_shadow_price(market, plan.shadow_price), outline);
  return {best, std::max(within_reach, std::min(best, 0.0))};
}

}  // namespace

Truth::Truth(TaskSetup given)
    : setup(std::move(given)),
      checkpoints(setup.checkpoint_times()),
      outline(setup.outline()),
      periods(setup.all_periods()),
      best_in_all(setup.stock ? setup.stock->bound().value : best_revenue(periods)),
      shadow_price(setup.stock ? setup.stock->bound().plan->shadow_price : 0),
      expected_batches(setup.algorithm->effort(setup.shop).batches) {
  benchmarks.reserve(periods.size());
  std::size_t period = 0;  // among those of the whole horizon
  for (const auto& [until, market] : periods) {
    benchmarks.push_back(setup.stock
                             ? benchmark_with_stock(*setup.stock, market, outline, period)
                             : Benchmark{best_value(*market), best_value_within(*market, outline)});
  }
  seller = outline.is_clairvoyant ? clairvoyant(periods, setup.stock.get())
                                  : setup.algorithm->prepare_loop(setup.shop);
}

}  // namespace contractlab::detail
