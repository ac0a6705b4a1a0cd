#include "contractlab/engine/environment/truth.hpp"

#include <algorithm>
#include <limits>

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

Loop clairvoyant(const std::vector<Period>& periods) {
  return [&periods](LiveShop& shop, RandomStream /*unused*/) {
    for (const auto& [until, market] : periods) {
      if (const LinearTypes* linear = as_linear(*market)) {
        const Arrivals arrivals = shop.arrive(until - shop.served());
        shop.post_each(linear->best_prices(arrivals.features));
        continue;
      }
      shop.put_on_offer({shop.menu(market->optimum().contracts)});
      shop.let_come(until - shop.served());
    }
  };
}

}  // namespace

Truth::Truth(TaskSetup given)
    : setup(std::move(given)),
      checkpoints(setup.checkpoint_times()),
      outline(setup.outline()),
      periods(setup.all_periods()),
      best_in_all(best_revenue(periods)),
      expected_batches(setup.algorithm->effort(setup.shop).batches) {
  benchmarks.reserve(periods.size());
  for (const auto& [until, market] : periods) {
    benchmarks.push_back({best_value(*market), best_value_within(*market, outline)});
  }
  seller =
      outline.is_clairvoyant ? clairvoyant(periods) : setup.algorithm->prepare_loop(setup.shop);
}

}  // namespace contractlab::detail
