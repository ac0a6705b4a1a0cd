#include "contractlab/engine/leap/grid_tables.hpp"

#include <utility>

#include "contractlab/engine/leap/phase_sampler.hpp"

namespace contractlab::detail {

GridTables::GridTables(std::shared_ptr<const Market> its_market, int its_grid)
    : market(std::move(its_market)),
      grid(its_grid),
      values(*market, grid),
      chances(cell_chances(*market, grid)) {}

std::shared_ptr<const GridTables> LatestTables::on_grid(const std::shared_ptr<const Market>& market,
                                                        int grid) {
  if (!on_grid_ || on_grid_->market != market || on_grid_->grid != grid) {
    on_grid_.reset();
    on_grid_ = std::make_shared<const GridTables>(market, grid);
  }
  return on_grid_;
}

std::shared_ptr<const Estimator> LatestTables::estimator(const Shop& shop,
                                                         const LearningPlan& plan) {
  const EstimatorKind kind = plan.settings.estimator;
  const bool fits = estimator_ && &shop_->buyer() == &shop.buyer() &&
                    shop_->offers() == shop.offers() && estimator_->size == plan.grid - 1 &&
                    estimator_->sliced == (kind == EstimatorKind::kInterpolated);
  if (!fits) {
    estimator_.reset();
    shop_ = shop;
    estimator_ = std::make_shared<const Estimator>(shop.buyer(), plan.grid, shop.offers(), kind);
  }
  return estimator_;
}

}  // namespace contractlab::detail
