#include "contractlab/engine/parallel/worker.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/engine/parallel/first_trajectory.hpp"
#include "contractlab/models/settings/failure_text.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// Each holds up to 2 MB.
constexpr std::size_t kMostOpenBlocks = 4;

void set_facts(const Instance& instance, const TaskSetup& setup, const Simulator& simulator,
               std::vector<double>& facts) {
  std::optional<Simulator::Plan> plan = simulator.plan();
  if (!plan) plan = {setup.outline().grid, setup.phases().value_or(ScheduledPhases()).phases};
  facts.resize(kInstanceFacts);
  facts[kOptimumFact] = instance.optimum();
  facts[kMaxDensityFact] = instance.max_density();
  facts[kGridFact] = plan->grid;
  facts[kPhasesFact] = static_cast<double>(plan->phases);
}

}  // namespace

void rethrow_with_place(const Study& study, Task task, Count trajectory) {
  const std::string place =
      fmt::format("series {}, horizon {}, trajectory {}", quote(study.series[task.series].name),
                  human_count(study.horizon(task)), trajectory);
  try {
    throw;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} (in {})", error.what(), place));
  } catch (const std::exception& error) {
    std::throw_with_nested(TrajectoryError(fmt::format("{}: {}", place, failure_text(error))));
  } catch (...) {
    std::throw_with_nested(TrajectoryError(place + ": threw something that is no std::exception"));
  }
}

std::shared_ptr<const SimulatorFactory> PreparedTasks::get(std::size_t index) {
  std::shared_ptr<Prepared> prepared;
  {
    const std::scoped_lock lock(mutex_);
    std::erase_if(live_, [](const auto& entry) { return entry.second.expired(); });
    prepared = live_[index].lock();
    if (!prepared) live_[index] = prepared = std::make_shared<Prepared>();
  }
  const std::scoped_lock lock(prepared->mutex);
  if (!prepared->make_simulator) prepared->make_simulator = study_.prepare(task(index));
  return {prepared, &prepared->make_simulator};
}

void Worker::simulate(const std::vector<BlockRange>& ranges, WorkSource& source) {
  // Only an instance whose repeats go on is needed again.
  const StudyMarket* market = &study_.point(tasks_.task(ranges.front().task));
  if (std::exchange(market_, market) != market) instances_.clear();
  instances_.erase(instances_.begin(),
                   instances_.lower_bound(ranges.front().first / study_.repeats));

  const auto horizon = [&](const BlockRange& range) {
    return study_.horizon(tasks_.task(range.task));
  };
  std::vector<BlockRange> by_horizon = ranges;
  std::ranges::stable_sort(by_horizon, {}, horizon);
  for (std::span<const BlockRange> rest = by_horizon; !rest.empty();) {
    const std::size_t alike =
        std::ranges::upper_bound(rest, horizon(rest[0]), {}, horizon) - rest.begin();
    const std::size_t taken = std::min(alike, kMostOpenBlocks);
    simulate_in_turn(rest.first(taken), source);
    rest = rest.subspan(taken);
  }
}

// Sellers with one horizon often have one grid, so each meets an instance while the tables of the
// seller before are at hand.
void Worker::simulate_in_turn(std::span<const BlockRange> ranges, WorkSource& source) {
  blocks_.resize(std::max(blocks_.size(), ranges.size()));
  std::vector<OpenBlock*> open;
  for (const BlockRange range : ranges) {
    OpenBlock& block = *open.emplace_back(&blocks_[open.size()]);
    block.packer.begin(block.range = range);
    block.profile = {};
  }
  const auto hand_in = [&](const OpenBlock* block) {
    if (block->packer.added() == 0) return;
    const Stopwatch packing;
    Block packed = block->packer.finish();
    packed.profile = block->profile;
    packed.profile.trajectories = block->packer.added();
    packed.profile.simulation_seconds += packing.seconds();
    source.give(std::move(packed));
  };
  for (std::size_t turn = 0; !open.empty() && !stop_.requested();) {
    OpenBlock* const block = open[turn %= open.size()];
    try {
      play_instance(*block);
    } catch (const Interrupted&) {  // while an optimum was being found
      break;
    } catch (...) {
      simulator_.reset();
      std::ranges::for_each(open, hand_in);
      rethrow_with_place(study_, tasks_.task(block->range.task), playing_);
    }
    if (block->is_full()) {
      hand_in(block);
      std::erase(open, block);
    } else {
      ++turn;
    }
  }
  std::ranges::for_each(open, hand_in);
}

void Worker::play_instance(OpenBlock& block) {
  const auto instance = [&] { return market_->family ? block.next() / study_.repeats : 0; };
  const auto add_time = [&](const auto& work) {
    timed(&block.profile, &Profile::simulation_seconds, work);
  };
  playing_ = block.next();
  if (!simulator_ || block.range.task != task_ || instance() != instance_) {
    add_time([&] { prepare(block, instance()); });
  }
  const auto play_all = [&] {
    while (!block.is_full() && !stop_.requested() && instance() == instance_) play(block);
  };
  simulator_->host([&] { add_time(play_all); });  // the wait for the host does not count
}

void Worker::play(OpenBlock& block) {
  const Count trajectory = playing_ = block.next();
  const Task task = tasks_.task(task_);
  const Series& series = study_.series[task.series];
  std::optional<Stopwatch> watch;
  if (first_plays_ != nullptr && series.is_users && block.packer.added() < FirstPlays::kMostKept) {
    watch.emplace();
  }
  std::optional<CheckpointMenus> menus;
  if (trajectory == 0) {
    menus.emplace(study_.setup(task).checkpoint_times(), study_.market(task).offers());
  }
  const Record* record =
      simulator_->play(trajectory, stop_, profile_of(block), menus ? &*menus : nullptr);
  if (record == nullptr) return;
  std::vector<NamedMeasure> followed;
  if (!record->readings.empty() && trajectory < kMostFollowedTrajectories) {
    followed = with_readings(*record, study_.checkpoints);
  }
  block.packer.add(
      record->columns(), followed.empty() ? record->measures() : followed,
      menus ? FirstTrajectory::pack(menus->contracts(), record->histogram) : std::vector<double>(),
      facts_);

  if (!watch) return;
  // Playing them again must add little to a run. A long run plays its first again at once, so that
  // a fault shows early.
  const Count trajectories = study_.trajectories * std::ssize(series.horizons);
  const bool is_cheap = trajectories >= 100 || (trajectories >= 10 && watch->seconds() < 0.25);
  const BlockRange played = {task_, trajectory, 1};
  if (!first_plays_->see(series, played, *record, is_cheap) || trajectories < 10) return;
  record = simulator_->play(trajectory, stop_, nullptr);
  if (record != nullptr) first_plays_->see(series, played, *record, is_cheap);
}

void Worker::play_first_again() {
  LatestBlock discarded;
  for (const BlockRange range : first_plays_->kept()) simulate({range}, discarded);
}

void Worker::prepare(OpenBlock& block, Count instance) {
  const std::size_t task = block.range.task;
  Profile* const profile = profile_of(block);
  simulator_.reset();
  factory_.reset();
  auto known = instances_.find(instance);
  timed(profile, &Profile::optimum_seconds, [&] {
    if (known == instances_.end()) {
      known = instances_.emplace(instance, market_->instance(instance)).first;
    }
    const Interruptible searching([this] { return stop_.requested(); });
    known->second.optimum();
  });
  const Stopwatch watch;
  timed(profile, &Profile::tables_seconds, [&] {
    if (market_->family) {
      TaskSetup setup = study_.setup(tasks_.task(task), known->second);
      setup.latest_tables = latest_tables_;
      factory_ =
          std::make_shared<SimulatorFactory>(study_.engine(tasks_.task(task)).prepare(setup));
      simulator_ = (*factory_)();
      set_facts(known->second, setup, *simulator_, facts_);
    } else {
      factory_ = tasks_.get(task);
      simulator_ = (*factory_)();
      facts_.clear();
    }
  });
  if (study_.series[tasks_.task(task).series].is_users) {
    block.profile.compiling_seconds += watch.seconds();
  }
  task_ = task;
  instance_ = instance;
}

}  // namespace contractlab::detail
