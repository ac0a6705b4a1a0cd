#pragma once

#include "contractlab/algorithms/policy.hpp"
#include "contractlab/algorithms/type_learning/learning_plan.hpp"

namespace contractlab::detail {

// Tekin and Liu's TLVO and TLFO, which differ only in the windows of an exploration phase.
class TypeLearner final : public Algorithm {
 public:
  explicit TypeLearner(const LearningSettings& settings) : settings_(settings) {}

  // It decides all that the seller does, so the leap and the probe need no policy.
  LearningPlan plan(const Shop& shop) const { return plan_learning(settings_, shop); }

  Outline outline(const Shop& shop) const override;
  Loop prepare_loop(const Shop& shop) const override;
  std::optional<ScheduledPhases> scheduled_phases(const Shop& shop) const override;
  std::optional<TheoryExponents> proven_exponents(const Shop& shop) const override;
  std::optional<double> proven_bound(const Shop& shop) const override;
  Theory proven_theory(const Shop& shop) const override;

 private:
  LearningSettings settings_;
};

}  // namespace contractlab::detail
