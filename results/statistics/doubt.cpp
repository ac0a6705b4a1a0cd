#include "contractlab/results/statistics/doubt.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/engine/leap/leader_change.hpp"

namespace contractlab::detail {
namespace {

// Whether any trajectory has this flag. Those from before format version 3 do not say.
bool any_has(std::string_view flag, const Summary& summary, bool if_unknown) {
  const auto found = summary.measures.find(std::string(flag));
  if (found == summary.measures.end()) return if_unknown;
  return std::ranges::any_of(
      found->second, [&](double value) { return std::isnan(value) ? if_unknown : value != 0; });
}

}  // namespace

// Trajectories that all agree are trusted where they could hardly have done otherwise. Without a
// schedule to tell, they must have lost nothing but by exploring, and have drawn no random number.
// The final regret, which is what gets quoted, must not rest on the buyers' luck either.
std::vector<Count> doubtful_marks(const TaskSetup& setup, bool is_family, const Summary& summary) {
  constexpr double kNegligibleChance = 1e-6;
  const std::vector<Count> times = setup.checkpoint_times();
  const std::optional<ScheduledPhases> scheduled = setup.phases();
  const bool drew = any_has(kDrewRandomNumbers, summary, false);
  const bool acted_on_sales = any_has(kActedOnSales, summary, setup.is_users);
  std::optional<double> chance;
  const auto is_certain = [&](std::size_t checkpoint) {
    const double* parts = &summary.parts[setup.parts_of_regret() * checkpoint];
    if (!scheduled) {
      return parts[kDiscretisation] == 0 && parts[kEstimation] == 0 && !drew &&
             !(acted_on_sales && times[checkpoint] == setup.horizon());
    }
    if (is_family) return false;
    if (times[checkpoint] < scheduled->first_exploitation) return true;
    if (!chance) chance = chance_of_other_leader(setup);
    return *chance < kNegligibleChance;
  };
  std::vector<Count> marks;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Evidence evidence = summary.evidence[i];
    const bool trusted =
        evidence == Evidence::kEnough || (evidence == Evidence::kAllAgree && is_certain(i));
    marks.push_back(trusted ? 0 : 1);
  }
  return marks;
}

bool is_doubtful(std::vector<double> unit_regrets) {
  const double mean = centre(unit_regrets);
  return weigh_evidence(mean, unit_regrets) != Evidence::kEnough;
}

}  // namespace contractlab::detail
