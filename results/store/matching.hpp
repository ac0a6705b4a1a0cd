#pragma once

// Which tasks of saved work are tasks of a study too.

#include <optional>
#include <string>
#include <vector>

#include "contractlab/results/journal/inventory.hpp"
#include "contractlab/results/store/saved_work.hpp"

namespace contractlab::detail {

struct TaskMatch {
  std::string series;  // its name there
  std::size_t row;
  std::vector<std::size_t> tasks;       // of the study, which may have one seller under two names
  std::string obstacle;                 // why there are none
  std::optional<Candidate> found = {};  // its market, after a search
};

struct Matching {
  std::optional<std::string> obstacle;  // to all of the work
  std::vector<TaskMatch> tasks = {};    // else one for each saved task

  // Refuses a block that belongs to no task.
  const TaskMatch& of_block(const SavedWork& work, BlockRange block) const;
};

// Where `ours` is of a search and lacks what that has found, any found market matches.
Matching match_tasks(const SavedWork& work, const Inventory& ours, bool ignore_fingerprint);

// For work of this very study.
Matching same_tasks(const Study& study);

}  // namespace contractlab::detail
