#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/results/store/replay_check.hpp"
#include "contractlab/results/store/store.hpp"

namespace contractlab::detail {

// What a run takes from saved work. Making one writes nothing, and reads no trajectory but the few
// that it plays again to check a user's policy.
class Reuse {
 public:
  // `wanted` has a range for each task. Where files overlap, the earlier one gives.
  Reuse(const Study& study, std::vector<BlockRange> wanted, std::vector<SavedWork> files,
        bool ignore_fingerprint, const Stop& stop);

  bool has(const std::filesystem::path& file) const;
  // All that would be lost if the run's output, which may be lean, took the place of this file.
  std::vector<std::string> losses(const std::filesystem::path& file, bool is_lean) const;
  const Origins& origins() const { return origins_; }
  // What no file supplies, if all their blocks are sound.
  std::vector<BlockRange> left_to_run() const { return gaps_.ranges(); }

  // Says what each file gives, what it does not and why, and what is left to run.
  void explain(const Notes& notes, const Notes& warnings) const;
  // Has the store take the work of every file, or of the one at this path.
  void give_to(Store& store, const Stop& stop, const Notes& warnings,
               const std::filesystem::path& only = {}) const;

 private:
  // The run lacks what is dropped, and has what is passed over all the same.
  enum Fate { kReused, kReusedAsStatistics, kDropped, kPassedOver };
  struct Tally {
    Count trajectories = 0;
    std::vector<std::string> series;

    void add(const std::string& name, Count more);
    std::string text() const;  // "2000 trajectories of 'tlvo' and 'tlfo'"
  };
  struct Source {
    SavedWork work;
    ReplayFindings replayed = {};
    std::map<std::pair<Fate, std::string>, Tally> tallies = {};  // by fate and reason

    void count(Fate fate, const TaskMatch& match, Count trajectories, const std::string& why = "");
    bool gives_anything() const {
      return !tallies.empty() && tallies.begin()->first.first < kDropped;
    }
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
