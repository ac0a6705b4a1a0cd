#pragma once

// Searches each task's family for its worst market.

#include <optional>

#include "contractlab/results/service/simulation.hpp"

namespace contractlab::detail {

// Refuses a study with no family. `name` is its file's.
void require_something_to_search(const Study& study, const std::string& name);
// What the reused files have found already.
Search saved_markets(const Study& families, const RunRequest& request);
// Searches for the others, and returns the study with each task in its worst market, or nothing
// after a stop. The rounds' trajectories go to `journal`, from which a later search takes them.
std::optional<Study> search_for_worst(const Study& families, Search found, Journal& journal,
                                      Simulation& simulation);

}  // namespace contractlab::detail
