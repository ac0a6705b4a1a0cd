#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/stop.hpp"
#include "contractlab/results/hdf5/finished_row.hpp"
#include "contractlab/results/journal/journal.hpp"
#include "contractlab/results/store/gaps.hpp"
#include "contractlab/results/store/matching.hpp"
#include "contractlab/results/store/replay_check.hpp"
#include "contractlab/results/store/store.hpp"
#include "contractlab/results/store/tally.hpp"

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
  // Says what each file gives, what it does not and why, and what is left to run.
  void explain(const Notes& notes, const Notes& warnings) const;
  // Has the store take the work of every file, or of the one at this path.
  void give_to(Store& store, const Stop& stop, const Notes& warnings,
               const std::filesystem::path& only = {}) const;

 private:
  struct Source {
    SavedWork work;
    Matching matching;
    Tally tally = {};
    ReplayFindings replayed = {};
  };

  void count_blocks(Source& source);
  void take_rows(Source& source);

  const Study& study_;
  std::vector<BlockRange> wanted_;
  Gaps gaps_;
  std::vector<Source> sources_;
  FinishedRows rows_;
  Origins origins_;
};

}  // namespace contractlab::detail
