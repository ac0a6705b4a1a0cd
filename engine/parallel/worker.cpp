#include "contractlab/engine/parallel/worker.hpp"

#include <exception>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/parallel/first_trajectory.hpp"
#include "contractlab/models/settings/failure_text.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// Playing one again must not add much to a run. One of a trajectory or two is for watching a
// policy.
bool is_worth_repeating(const Study& study, const Series& series, double seconds) {
  const Count trajectories = study.trajectories * std::ssize(series.horizons);
  return study.trajectories >= 10 || (trajectories >= 3 && seconds < 1);
}

std::vector<double> facts_of(const Instance& instance, const TaskSetup& setup) {
  std::vector<double> facts(kInstanceFacts);
  facts[kOptimumFact] = instance.optimum();
  facts[kMaxDensityFact] = instance.max_density();
  facts[kGridFact] = setup.outline().grid;
  if (const auto scheduled = setup.phases()) {
    facts[kPhasesFact] = static_cast<double>(scheduled->phases);
  }
  return facts;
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
  for (const BlockRange range : ranges) simulate_block(range, source);
}

void Worker::simulate_block(BlockRange range, WorkSource& source) {
  const Stopwatch watch;
  double waited = 0;  // for the host
  Profile profile;
  const auto hand_in = [&] {
    if (packer_.added() == 0) return;
    Block block = packer_.finish();
    block.profile = profile;
    block.profile.trajectories = packer_.added();
    block.profile.simulation_seconds = watch.seconds() - waited;
    source.give(std::move(block));
  };
  packer_.begin(range);
  const auto next = [&] { return range.first + packer_.added(); };
  const auto instance = [&] { return market_->family ? next() / study_.repeats : 0; };
  const auto goes_on = [&] { return packer_.added() < range.count && !stop_.requested(); };
  Count playing = range.first;
  try {
    while (goes_on()) {
      playing = next();
      if (!simulator_ || range.task != task_ || instance() != instance_) {
        prepare(range.task, instance(), profile);
      }
      const Stopwatch waiting;
      simulator_->host([&] {
        waited += waiting.seconds();
        while (goes_on() && instance() == instance_) {
          playing = next();
          play(playing, profile);
        }
      });
    }
  } catch (...) {
    simulator_.reset();
    hand_in();
    rethrow_with_place(study_, tasks_.task(range.task), playing);
  }
  hand_in();
}

void Worker::play(Count trajectory, Profile& profile) {
  const Task task = tasks_.task(task_);
  const Series& series = study_.series[task.series];
  // A seller's first trajectory is the first of a block.
  std::optional<Stopwatch> watch;
  if (first_plays_ != nullptr && series.is_users && packer_.added() == 0) watch.emplace();
  std::optional<CheckpointMenus> menus;
  if (trajectory == 0) {
    menus.emplace(study_.setup(task).checkpoint_times(), study_.market(task).offers());
  }
  const Record* record = simulator_->play(trajectory, stop_, profiled_ ? &profile : nullptr,
                                          menus ? &*menus : nullptr);
  if (record == nullptr) return;
  pack(*record, menus ? FirstTrajectory::pack(menus->contracts(), record->histogram)
                      : std::vector<double>());

  if (!watch || !is_worth_repeating(study_, series, watch->seconds())) return;
  const BlockRange played = {task_, trajectory, 1};
  if (!first_plays_->see(series, played, *record)) return;
  record = simulator_->play(trajectory, stop_, nullptr);
  if (record != nullptr) first_plays_->see(series, played, *record);
}

void Worker::pack(const Record& record, std::span<const double> first_trajectory) {
  std::span<const double> columns = record.columns();
  if (market_->family) {
    row_.assign(columns.begin(), columns.end());
    row_.insert(row_.end(), facts_.begin(), facts_.end());
    columns = row_;
  }
  packer_.add(columns, record.measures(), first_trajectory);
}

void Worker::prepare(std::size_t task, Count instance, Profile& profile) {
  simulator_.reset();
  factory_.reset();
  timed(&profile, &Profile::optimum_seconds, [&] {
    if (!instances_.contains(instance)) instances_.emplace(instance, market_->instance(instance));
    instances_.at(instance).optimum();
  });
  timed(&profile, &Profile::tables_seconds, [&] {
    if (market_->family) {
      const TaskSetup setup = study_.setup(tasks_.task(task), instances_.at(instance));
      facts_ = facts_of(instances_.at(instance), setup);
      factory_ =
          std::make_shared<SimulatorFactory>(study_.engine(tasks_.task(task)).prepare(setup));
    } else {
      factory_ = tasks_.get(task);
    }
    simulator_ = (*factory_)();
  });
  task_ = task;
  instance_ = instance;
}

}  // namespace contractlab::detail
