#include "contractlab/results/statistics/theory.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/buyers/buyer_facts.hpp"
#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/optimum/round_peak.hpp"

namespace contractlab::detail {

std::optional<TheoryGap> theory_gap(const Market& market) {
  if (rules_of(market).dimension > 0) {
    return TheoryGap{"the theorems are for buyers without features"};
  }
  // An atom at 0 or 1 does no harm while no boundary can pass over it.
  const bool keeps_off_ends =
      as_affine(market.buyer()) != nullptr && std::isinf(market.buyer().reach());
  const auto is_harmful = [&](const Atom& atom) { return atom.is_inside() || !keeps_off_ends; };
  if (std::ranges::any_of(atoms_of(market.types()), is_harmful)) {
    return TheoryGap{"the theorems need a bounded density, and these types have atoms"};
  }
  const BuyerFacts buyer = facts_of(market.buyer());
  if (buyer.has_own_revenue) {
    return TheoryGap{"the theorems do not cover a buyer with a formula for revenue"};
  }
  if (!buyer.has_stated_holder) {
    return TheoryGap{"the theorems need the buyer's holder_constant and holder_exponent"};
  }
  if (std::isinf(market.max_density())) {
    return TheoryGap{"the theorems need a bounded density, and this one is unbounded", true};
  }
  if (buyer.has_unit_cost) {
    return TheoryGap{"the bounds assume that no sale loses money, and one below unit_cost does",
                     true};
  }
  return {};
}

std::optional<TheoryGap> theory_gap(const Instance& instance) {
  if (instance.stock) return TheoryGap{"the theorems are for a stock that has no limit"};
  if (instance.changes.empty()) return theory_gap(*instance.truth);
  return TheoryGap{"the theorems are for a fixed market, and this one changes"};
}

// A user's own theorem has assumptions of its own.
std::optional<TheoryExponents> proven_exponents(const TaskSetup& setup) {
  if (setup.has_changes() || setup.restarts() || setup.stock) return {};
  const auto gap = setup.is_users ? std::nullopt : theory_gap(*setup.market);
  if (gap && !gap->keeps_exponents) return {};
  const Theory theory = setup.algorithm->proven_theory(setup.shop);
  return theory.exponents_at_round_peak && has_one_round_peak(*setup.market)
             ? theory.exponents_at_round_peak
             : theory.exponents;
}

std::optional<double> proven_bound(const TaskSetup& setup) {
  if (setup.has_changes() || setup.restarts() || setup.stock) return {};
  const Theory theory = setup.algorithm->proven_theory(setup.shop);
  if (!theory.bound || (!setup.is_users && theory_gap(*setup.market))) return {};
  return theory.bound(setup.market->optimum().value);
}

std::optional<TheoryExponents> shared_exponents(const Study& study, std::size_t series) {
  constexpr Count kInstancesAsked = 16;
  const auto first = proven_exponents(study.setup({series, 0}));
  const Task last = {series, study.series[series].horizons.size() - 1};
  // The exponents are for one bound on the density, and not for one that grows with the horizon.
  if (study.market(last).max_density() > 2 * study.market({series, 0}).max_density()) return {};
  const Count instances = study.is_family(last) ? std::min(study.instances(), kInstancesAsked) : 1;
  for (Count number = 0; first && number < instances; ++number) {
    const auto other = proven_exponents(study.setup(last, study.point(last).instance(number)));
    if (!other || other->theory != first->theory || other->stated != first->stated) return {};
  }
  return first;
}

}  // namespace contractlab::detail
