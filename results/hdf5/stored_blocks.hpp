#pragma once

// Every trajectory's record, as packed blocks in a group. A shard needs them, since exact
// quantiles need every curve, and a result keeps them so that its study can grow.

#include <span>
#include <string>
#include <vector>

#include "contractlab/engine/stop.hpp"
#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/journal/journal.hpp"

namespace contractlab::detail {

inline constexpr const char* kShardGroup = "shard";
inline constexpr const char* kTrajectoriesGroup = "trajectories";

// The journal holds all of each of these ranges, and no more of its task.
void write_blocks(const h5::Group& group, const Study& study, std::span<const BlockRange> ranges,
                  const Journal& journal, int threads, const Stop& stop, bool compresses = true);

// Damage is an h5::Error.
class StoredBlocks {
 public:
  explicit StoredBlocks(const h5::Group& group);

  const std::vector<BlockRange>& ranges() const { return ranges_; }
  std::string read(std::size_t index) const;

 private:
  h5::Dataset stream_;
  bool is_compressed_;  // from format version 2
  std::vector<BlockRange> ranges_;
  std::vector<std::size_t> offsets_ = {0};
};

}  // namespace contractlab::detail
