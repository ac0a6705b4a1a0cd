#include "contractlab/results/statistics/doubt.hpp"

#include <optional>

#include "contractlab/engine/leap/leader_change.hpp"

namespace contractlab::detail {

// Trajectories that all agree are trusted where they could hardly have done otherwise. Without a
// schedule to tell, that is taken to hold where they have lost nothing but by exploring.
std::vector<Count> doubtful_marks(const TaskSetup& setup, bool is_family, const Summary& summary) {
  constexpr double kNegligibleChance = 1e-6;
  const std::vector<Count> times = checkpoint_times(setup.horizon(), setup.checkpoints);
  const std::optional<ScheduledPhases> scheduled = setup.phases();
  std::optional<double> chance;
  const auto is_certain = [&](std::size_t checkpoint) {
    const double* parts = &summary.parts[kParts * checkpoint];
    if (!scheduled) return parts[kDiscretisation] == 0 && parts[kEstimation] == 0;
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
