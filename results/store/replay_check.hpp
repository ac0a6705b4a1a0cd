#pragma once

// No digest sees all that a user's policy depends on: a data file or a library may have changed
// since its work was saved. So the files that it opened are compared, and some of that work is
// played again, before any is taken.

#include <map>
#include <optional>
#include <string>

#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/results/store/saved_work.hpp"

namespace contractlab::detail {

struct ReplayFindings {
  std::map<std::size_t, std::string> differing;  // why, by the study's series
  std::optional<std::string> unchecked;  // a warning, if series were drawn from other streams
};

// Plays up to `most` of the saved trajectories of each of the user's series again, spread over its
// horizons and instances. The series that differ no longer match. Throws Interrupted after a stop.
ReplayFindings unmatch_stale_work(const Study& study, SavedWork& work, const Stop& stop,
                                  std::size_t most = 8);

}  // namespace contractlab::detail
