#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/journal/identity.hpp"

namespace contractlab::detail {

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

  bool is_at(const std::filesystem::path& other) const;
};

// Each once. A name stands for the journal beside it too, since that is part of the same work.
std::vector<SavedWork> open_saved_work(const std::vector<std::filesystem::path>& paths);
// Whether all the work there was drawn from this build's stream version.
bool has_only_own_streams(const std::vector<std::filesystem::path>& paths);

}  // namespace contractlab::detail
