#pragma once

#include <span>
#include <vector>

#include "contractlab/algorithms/oracle/histogram.hpp"
#include "contractlab/algorithms/type_learning/learning_plan.hpp"
#include "contractlab/engine/draws/halving.hpp"
#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// That one buyer is in each cell of the grid.
std::vector<double> cell_chances(const Market& market, int grid);

// Draws many phases at once: one multinomial for each window.
class PhaseSampler {
 public:
  PhaseSampler(std::span<const double> cell_chances, const LearningPlan& plan);

  // The first cell past those that each window counts.
  std::span<const std::size_t> window_ends() const { return window_ends_; }

  void draw(Count phases, RandomStream& random, Phases& stretch) const;

 private:
  // The cells that one window counts are a group. A buyer falls in at most one of them.
  std::vector<std::size_t> window_ends_;
  std::vector<Coin> coins_;  // for each cell, given a buyer who is in no earlier cell of its group
  Bins bins_;                // for each cell, in the quantiles of its group
};

}  // namespace contractlab::detail
