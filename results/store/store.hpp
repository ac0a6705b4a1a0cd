#pragma once

// The one store of work, which is found by its task and its range of trajectories. A run asks the
// store what it lacks, plays that, and adds it. A resumption finds work in the journal already, a
// reuse takes more from other files, a shard wants only its own range, and a merge may not play.

#include <vector>

#include "contractlab/results/hdf5/series_reader.hpp"
#include "contractlab/results/journal/journal.hpp"
#include "contractlab/results/store/gaps.hpp"
#include "contractlab/results/store/saved_work.hpp"

namespace contractlab::detail {

class Store {
 public:
  // The study and the journal must outlive this. Several studies may share a journal, as the rounds
  // of a search do, and it then numbers this one's tasks from `first_task`.
  Store(const Study& study, Journal& journal, std::vector<BlockRange> wanted,
        std::uint64_t first_task = 0)
      : study_(study), journal_(journal), wanted_(std::move(wanted)), first_task_(first_task) {}

  const Study& study() const { return study_; }
  const Journal& journal() const { return journal_; }
  const FinishedRows& statistics() const { return statistics_; }
  const std::vector<BlockRange>& wanted() const { return wanted_; }
  std::vector<BlockRange> lacking() const { return gaps().ranges(); }

  // Thread-safe.
  void add(Block block) const;

  // Copies what it lacks of this work, and returns how many of those trajectories were damaged.
  Count take(const SavedWork& work, const Stop& stop) const;

  // These tasks then need no trajectories.
  void take_statistics(FinishedRows rows) { statistics_ = std::move(rows); }

  std::vector<BlockReader> blocks(std::size_t task) const;

 private:
  Gaps gaps() const;

  const Study& study_;
  Journal& journal_;
  std::vector<BlockRange> wanted_;
  std::uint64_t first_task_;
  FinishedRows statistics_;
};

// Each task's trajectories that belong to a shard, or all of them.
std::vector<BlockRange> shard_ranges(const Study& study, std::optional<Shard> shard = {});

}  // namespace contractlab::detail
