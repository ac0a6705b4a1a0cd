#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "contractlab/engine/leap/grid_tables.hpp"
#include "contractlab/engine/parallel/first_plays.hpp"
#include "contractlab/engine/parallel/runner.hpp"

namespace contractlab::detail {

// Keeps the latest block that a worker hands in.
struct LatestBlock final : WorkSource {
  std::vector<BlockRange> take() override { return {}; }
  void give(Block given) override { block = std::move(given); }

  std::optional<Block> block;
};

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

  // Throws if a policy does not repeat its first plays.
  void play_first_again();

 private:
  struct OpenBlock {
    BlockRange range;
    BlockPacker packer;
    Profile profile;

    Count next() const { return range.first + packer.added(); }
    bool is_full() const { return packer.added() == range.count; }
  };

  void simulate_in_turn(std::span<const BlockRange> ranges, WorkSource& source);
  // Plays the block's trajectories in its next instance.
  void play_instance(OpenBlock& block);
  void play(OpenBlock& block);
  void prepare(OpenBlock& block, Count instance);
  Profile* profile_of(OpenBlock& block) const { return profiled_ ? &block.profile : nullptr; }

  const Study& study_;
  PreparedTasks& tasks_;
  FirstPlays* first_plays_;
  bool profiled_;
  const Stop& stop_;

  const StudyMarket* market_ = nullptr;
  std::map<Count, Instance> instances_;  // of that market, by number
  std::shared_ptr<LatestTables> latest_tables_ = std::make_shared<LatestTables>();

  std::size_t task_ = 0;  // these are of the simulator
  Count instance_ = 0;
  std::vector<double> facts_;
  std::shared_ptr<const SimulatorFactory> factory_;
  std::unique_ptr<Simulator> simulator_;

  std::vector<OpenBlock> blocks_;  // kept for their memory
  Count playing_ = 0;
};

}  // namespace contractlab::detail
