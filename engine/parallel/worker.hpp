#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "contractlab/engine/parallel/first_plays.hpp"
#include "contractlab/engine/parallel/runner.hpp"

namespace contractlab::detail {

// Prepares a task of one market once for the threads that work on it, and frees it when the last
// has moved on.
class PreparedTasks {
 public:
  explicit PreparedTasks(const Study& study) : study_(study), tasks_(study.tasks()) {}

  Task task(std::size_t index) const { return tasks_.at(index); }
  std::shared_ptr<const SimulatorFactory> get(std::size_t index);

 private:
  struct Prepared {
    std::mutex mutex;
    SimulatorFactory make_simulator;
  };

  const Study& study_;
  std::vector<Task> tasks_;
  std::mutex mutex_;
  std::map<std::size_t, std::weak_ptr<Prepared>> live_;
};

// Simulates blocks on one thread.
class Worker {
 public:
  // Without `first_plays`, no trajectory is played twice.
  Worker(const Study& study, PreparedTasks& tasks, bool profiled, const Stop& stop,
         FirstPlays* first_plays)
      : study_(study), tasks_(tasks), first_plays_(first_plays), profiled_(profiled), stop_(stop) {}

  // The ranges are of one market. After a stop or a failure, it hands in what it has finished.
  void simulate(const std::vector<BlockRange>& ranges, WorkSource& source);

 private:
  void simulate_block(BlockRange range, WorkSource& source);
  void play(Count trajectory, Profile& profile);
  void pack(const Record& record, std::span<const double> first_trajectory);
  void prepare(std::size_t task, Count instance, Profile& profile);

  const Study& study_;
  PreparedTasks& tasks_;
  FirstPlays* first_plays_;
  bool profiled_;
  const Stop& stop_;

  const StudyMarket* market_ = nullptr;
  std::map<Count, Instance> instances_;  // of that market, by number

  std::size_t task_ = 0;  // these are of the simulator
  Count instance_ = 0;
  std::vector<double> facts_;
  std::shared_ptr<const SimulatorFactory> factory_;
  std::unique_ptr<Simulator> simulator_;

  std::vector<double> row_;
  BlockPacker packer_;
};

}  // namespace contractlab::detail
