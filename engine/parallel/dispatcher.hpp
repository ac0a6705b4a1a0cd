#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <vector>

#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/engine/progress.hpp"

namespace contractlab::detail {

// Cuts what is left of a study into blocks, the slowest tasks first so that the cheap ones fill the
// end, and passes finished blocks to a sink. It sizes blocks by the times that it has seen.
//
// All the tasks of a family go together, a few instances at a time. So one thread finds an
// instance's optimum once, and can then forget it.
class Dispatcher final : public WorkSource {
 public:
  using Sink = std::function<void(Block)>;  // called from several threads at once

  // `total` counts the trajectories that are done already too. Blocks are made longer for workers
  // who are slow to reach.
  Dispatcher(const Study& study, const std::vector<BlockRange>& missing, Count total, Sink sink,
             bool is_remote = false);

  std::vector<BlockRange> take() override;
  void give(Block block) override;

  Progress progress() const;
  // What is left, in seconds of one core, by guess_seconds() alone.
  double guessed_seconds() const;
  std::vector<Profile> profiles() const;

 private:
  struct TaskState {
    double guessed_seconds = 0;  // for one trajectory
    Count largest_block = 1;
    Count unfinished = 0;
    Profile profile = {};
    std::vector<BlockRange> waiting = {};  // the last comes first
  };
  // Tasks that are handed out together.
  struct Queue {
    std::vector<std::size_t> tasks;
    double guessed_seconds;
    Count repeats;  // 0 for one market
  };

  Count affordable_trajectories(const Queue& queue) const;

  Sink sink_;
  Count total_;
  double shortest_block_seconds_;
  Stopwatch watch_;
  mutable std::mutex mutex_;
  std::vector<TaskState> tasks_;
  std::deque<Queue> queues_;
};

}  // namespace contractlab::detail
