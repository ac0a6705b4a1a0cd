#include "contractlab/results/statistics/theory.hpp"

#include <algorithm>

#include "contractlab/models/optimum/round_peak.hpp"

namespace contractlab::detail {

std::optional<TheoryExponents> proven_exponents(const TaskSetup& setup) {
  const Theory theory = setup.algorithm->proven_theory(setup.shop);
  return theory.exponents_at_round_peak && has_one_round_peak(*setup.market)
             ? theory.exponents_at_round_peak
             : theory.exponents;
}

std::optional<double> proven_bound(const TaskSetup& setup) {
  const Theory theory = setup.algorithm->proven_theory(setup.shop);
  if (!theory.bound) return {};
  return theory.bound(setup.market->optimum().value);
}

std::optional<TheoryExponents> shared_exponents(const Study& study, std::size_t series) {
  constexpr Count kInstancesAsked = 16;
  const auto first = proven_exponents(study.setup({series, 0}));
  const Task last = {series, study.series[series].horizons.size() - 1};
  const Count instances = study.is_family(last) ? std::min(study.instances(), kInstancesAsked) : 1;
  for (Count number = 0; first && number < instances; ++number) {
    const auto other = proven_exponents(study.setup(last, study.point(last).instance(number)));
    if (!other || other->theory != first->theory || other->stated != first->stated) return {};
  }
  return first;
}

}  // namespace contractlab::detail
