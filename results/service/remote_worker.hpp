#pragma once

// Plays blocks of a run in another process, which has only the job's text. Unlike a rank, it is
// handed its blocks and cannot be reached meanwhile.

#include <exception>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/engine/parallel/worker.hpp"

namespace contractlab::detail {

class RemoteWorker {
 public:
  struct Answer {
    std::vector<Block> blocks;
    // A warning of a seller's pace cuts the work short, or it would come only with its end.
    std::vector<BlockRange> unfinished;
    std::map<std::string, std::string> warnings;  // by a key that all workers share
    // On the first call: by series, a digest of a trajectory, on which all workers must agree.
    std::map<std::string, std::string> plays;
    std::exception_ptr failure;
  };

  RemoteWorker(const std::string& job, const Kinds& kinds);
  RemoteWorker(const RemoteWorker&) = delete;

  // Uses this thread alone.
  Answer play(const std::vector<BlockRange>& ranges);
  // Cuts that call short, from any thread.
  void stop();

 private:
  struct Player {
    explicit Player(RemoteWorker& owner)
        : worker(owner.study_, owner.tasks_, false, stop, &owner.first_plays_) {}

    Stop stop;
    Worker worker;
  };

  Answer answer_;
  Study study_;
  PreparedTasks tasks_;
  FirstPlays first_plays_;
  std::mutex replacing_;
  std::optional<Player> player_;  // made anew after a stop
  bool is_checked_ = false;
  Count played_ = 0;
  Count next_check_ = 1;
};

}  // namespace contractlab::detail
