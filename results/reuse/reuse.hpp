#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/stop.hpp"
#include "contractlab/results/hdf5/finished_row.hpp"
#include "contractlab/results/journal/journal.hpp"
#include "contractlab/results/reuse/gaps.hpp"
#include "contractlab/results/reuse/matching.hpp"
#include "contractlab/results/reuse/replay_check.hpp"
#include "contractlab/results/reuse/tally.hpp"

namespace contractlab::detail {

// What a run takes from saved work. Making one writes nothing, and reads no trajectory but the few
// that it plays again to check a user's policy.
class Reuse {
 public:
  // `wanted` has a range for each task. Where files overlap, the earlier one gives.
  Reuse(const Study& study, std::vector<BlockRange> wanted, std::vector<SavedWork> files,
        bool ignore_fingerprint, const Stop& stop);

  // Of the file at this path, if it is among those reused.
  const Tally* tally_of(const std::filesystem::path& path) const;
  const FinishedRows& finished_rows() const { return rows_; }
  const Origins& origins() const { return origins_; }

  // What no file supplies, if all their blocks are sound.
  std::vector<BlockRange> left_to_run() const { return gaps_.ranges(); }
  // What the journal lacks, and no finished row stands in for.
  std::vector<BlockRange> missing_from(const Journal& journal) const;

  // Says what each file gives, what it does not and why, and what is left to run.
  void explain(const Notes& notes, const Notes& warnings) const;
  // Copies the blocks that the journal lacks, from the first file alone or from all.
  enum class From { kFirstFile, kAllFiles };
  void copy_into(Journal& journal, From from, const Stop& stop, const Notes& warnings) const;

 private:
  // Trajectories of one saved block.
  struct Taking {
    std::size_t block;
    BlockRange range;  // among the study's tasks
  };
  struct Source {
    SavedWork work;
    Matching matching;
    std::vector<Taking> takings = {};
    Tally tally = {};
    ReplayFindings replayed = {};
  };

  void drop_stale(Source& source, const Stop& stop) const;
  void take_blocks(Source& source);
  void take_rows(Source& source);

  const Study& study_;
  std::vector<BlockRange> wanted_;
  Gaps gaps_;
  std::vector<Source> sources_;
  FinishedRows rows_;
  Origins origins_;
};

}  // namespace contractlab::detail
