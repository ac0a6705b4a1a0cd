#pragma once

#include <memory>
#include <utility>

#include "contractlab/engine/leap/grid_tables.hpp"
#include "contractlab/engine/leap/phase_sampler.hpp"

namespace contractlab::detail {

// What the types of one period make of a learning plan.
struct PeriodTables {
  PeriodTables(std::shared_ptr<const GridTables> tables, const LearningPlan& plan)
      : on_grid(std::move(tables)), values(on_grid->values), sampler(on_grid->chances, plan) {}

  // What one step of exploiting this bundle adds to the estimation part.
  double loss_of(const Bundle& bundle) const { return values.best() - values.value(bundle); }

  std::shared_ptr<const GridTables> on_grid;
  const GridValues& values;
  PhaseSampler sampler;
};

}  // namespace contractlab::detail
