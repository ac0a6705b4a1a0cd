#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "contractlab/algorithms/type_learning/learning_plan.hpp"
#include "contractlab/models/optimum/grid_values.hpp"

namespace contractlab::detail {

// What the types of a market make of a grid.
struct GridTables {
  GridTables(std::shared_ptr<const Market> its_market, int its_grid);

  std::shared_ptr<const Market> market;
  int grid;
  GridValues values;
  std::vector<double> chances;  // of each cell
};

// Makes tables, unless they are the last that it made. TLVO and TLFO tune their grids alike, so in
// a family the second finds the tables of the first. One object serves one thread.
class LatestTables {
 public:
  std::shared_ptr<const GridTables> on_grid(const std::shared_ptr<const Market>& market, int grid);
  std::shared_ptr<const Estimator> estimator(const Shop& shop, const LearningPlan& plan);

 private:
  std::shared_ptr<const GridTables> on_grid_;
  std::optional<Shop> shop_;  // of the estimator, whose buyer it keeps alive
  std::shared_ptr<const Estimator> estimator_;
};

}  // namespace contractlab::detail
