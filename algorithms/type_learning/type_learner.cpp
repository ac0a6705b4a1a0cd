#include "contractlab/algorithms/type_learning/type_learner.hpp"

#include <utility>

#include "contractlab/algorithms/builtin_sellers.hpp"
#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/type_learning/theory.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

// The factor in `key = { times = ... }`, if the key has that form. `others` are the keys of the
// other.
std::optional<double> read_times(const Parameters& keys, const std::string& key,
                                 std::vector<std::string> others) {
  if (!keys.has_table(key)) return {};
  const Parameters rule = keys.table(key);
  others.emplace_back("times");
  rule.allow_only(others);
  if (!rule.has("times")) return {};
  if (rule.setting().keys.size() > 1) {
    rule.fail("times", "multiplies the tuning's own rule, so it goes with no other key");
  }
  return rule.number("times", Range::above(0, 1e12));
}

LearningSettings read_settings(const Parameters& keys, bool fixed_offers) {
  constexpr Range kExponent = {-1, 1};
  LearningSettings settings = {.fixed_offers = fixed_offers};
  settings.proof_tuning = keys.choice("tuning", {"corollary", "proof"}, "corollary") == "proof";
  if (keys.choice("estimator", {"paper", "interpolated"}, "paper") == "interpolated") {
    settings.estimator = EstimatorKind::kInterpolated;
  }
  if (const auto times = read_times(keys, "grid", {"scale", "exponent"})) {
    settings.grid_times = *times;
  } else if (keys.has("grid")) {
    settings.grid = read_power_of_horizon(keys, "grid", 1, kLargestGrid);
  }
  if (const auto times = read_times(keys, "exploration", {"scale", "exponent", "offset"})) {
    settings.exploration_times = *times;
  } else if (keys.has("exploration")) {
    const Parameters rule = keys.table("exploration");
    settings.exploration = {rule.number("scale", {0, 1e18}), rule.number("exponent", kExponent, 0)};
    settings.exploration_offset = rule.number("offset", {-1e18, 1e18}, 0);
  }
  if (keys.has("f_max")) settings.max_density = keys.number("f_max", {1e-6, 1e12});
  return settings;
}

}  // namespace

Algorithm::Outline TypeLearner::outline(const Shop& shop) const { return {plan(shop).grid, 3e-9}; }

std::optional<ScheduledPhases> TypeLearner::scheduled_phases(const Shop& shop) const {
  const LearningPlan planned = plan(shop);
  const Schedule& schedule = planned.schedule;
  const Schedule::Progress end = schedule.progress(shop.horizon());
  const Count opening = schedule.opening_phases(end.phases);
  return ScheduledPhases{
      end.phases, 1 + (end.exploited > 0 ? opening * schedule.phase_steps() : shop.horizon()),
      static_cast<double>(end.phases - opening) *
              guess_oracle_seconds(planned.grid, shop.offers()) +
          static_cast<double>(end.phases) * 2e-8 * planned.grid};
}

std::optional<TheoryExponents> TypeLearner::proven_exponents(const Shop& shop) const {
  return theory_exponents(settings_, shop);
}

// The bound rises with the optimum, which no seller knows, and which is at most the dearest sale.
std::optional<double> TypeLearner::proven_bound(const Shop& shop) const {
  return regret_bound(plan(shop), shop, shop.buyer().revenue_range().high);
}

Theory TypeLearner::proven_theory(const Shop& shop) const {
  return {.exponents = proven_exponents(shop), .bound = [this, shop](double optimum) {
            return regret_bound(plan(shop), shop, optimum);
          }};
}

void add_type_learners(Algorithms& kinds) {
  const std::vector<std::string> keys = {"tuning", "grid", "exploration", "estimator", "f_max"};
  const auto reader = [](bool fixed_offers) {
    return [fixed_offers](const Parameters& table) {
      return std::make_shared<TypeLearner>(read_settings(table, fixed_offers));
    };
  };
  kinds.add({"tlvo", "type learning with a variable number of offers", keys, reader(false)});
  kinds.add({"tlfo", "type learning with a fixed number of offers", keys, reader(true)});
}

}  // namespace contractlab::detail
