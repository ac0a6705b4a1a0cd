// No digest sees all that a user's policy depends on: a data file or a library may have changed
// since its work was saved. So the files that it opened are compared, and some of that work is
// played again, before any is taken.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/results/store/matching.hpp"

namespace contractlab::detail {

struct ReplayFindings {
  std::map<std::size_t, std::string> differing;  // why, by the study's series
  std::vector<std::size_t> unchecked;            // series drawn from other streams than ours
};

// Plays up to `most` of the saved trajectories of each of the user's series again, spread over its
// horizons and instances. Throws Interrupted after a stop.
ReplayFindings replay_saved_work(const Study& study, const SavedWork& work,
                                 const Matching& matching, const Stop& stop, std::size_t most = 8);

// The same, and the series that differ no longer match.
ReplayFindings unmatch_stale_work(const Study& study, const SavedWork& work, Matching& matching,
                                  const Stop& stop);

// Says that these series are taken on trust.
void warn_of_unchecked(const Study& study, const SavedWork& work, const ReplayFindings& findings,
                       const Notes& warnings);

}  // namespace contractlab::detail
