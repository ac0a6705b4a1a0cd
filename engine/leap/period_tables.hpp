#pragma once

#include "contractlab/engine/leap/phase_sampler.hpp"
#include "contractlab/models/optimum/grid_values.hpp"

namespace contractlab::detail {

// What the types of one period make of a learning plan's grid. The market must outlive this.
struct PeriodTables {
  PeriodTables(const Market& market, const LearningPlan& plan)
      : values(market, plan.grid), sampler(market, plan) {}

  // What one step of exploiting this bundle adds to the estimation part.
  double loss_of(const Bundle& bundle) const { return values.best() - values.value(bundle); }

  GridValues values;
  PhaseSampler sampler;
};

}  // namespace contractlab::detail
