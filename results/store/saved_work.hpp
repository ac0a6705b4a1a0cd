#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/journal/identity.hpp"
#include "contractlab/results/journal/inventory.hpp"

namespace contractlab::detail {

// What a task of saved work is in the study at hand.
struct TaskMatch {
  std::string series;  // its name there
  std::size_t row;
  std::vector<std::size_t> tasks;       // of the study, which may have one seller under two names
  std::string obstacle;                 // why there are none
  std::optional<Candidate> found = {};  // its market, after a search
};

// A result, a shard or a journal, open for reading. It outlives the replacement of its file.
struct SavedWork {
  std::filesystem::path path;
  Identity identity = {};
  Origins origins = {};
  std::vector<BlockRange> blocks = {};
  // By its place in `blocks`. Nothing if it is damaged.
  std::function<std::optional<std::string>(std::size_t)> read_block = {};
  // A result has the statistics of all its trajectories, whether or not it keeps their blocks.
  std::optional<h5::File> result = {};
  Count result_trajectories = 0;
  // Once it is matched with a study, it has an obstacle to all of it, or a match for each task.
  std::optional<std::string> obstacle = {};
  std::vector<TaskMatch> matches = {};

  bool is_at(const std::filesystem::path& other) const;
  // Where `ours` is of a search and lacks what that has found, any found market matches.
  void match(const Inventory& ours, bool ignore_fingerprint);
  // Refuses a block that belongs to no task.
  const TaskMatch& match_of(BlockRange block) const;
  // Those of the matched tasks of which it keeps only the statistics.
  std::vector<BlockRange> lean_tasks() const;
};

// Each once. A name stands for the journal beside it too, since that is part of the same work.
std::vector<SavedWork> open_saved_work(const std::vector<std::filesystem::path>& paths);
// Of this very study, and so matched already.
SavedWork open_own_work(const std::filesystem::path& path, const Study& study);
// Whether all the work there was drawn from this build's stream version.
bool has_only_own_streams(const std::vector<std::filesystem::path>& paths);

}  // namespace contractlab::detail
