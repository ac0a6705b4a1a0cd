#include "contractlab/engine/parallel/dispatcher.hpp"

#include <algorithm>
#include <utility>

#include "contractlab/engine/engine.hpp"

namespace contractlab::detail {
namespace {

// Short blocks balance a short run; longer ones keep a long run's journal small. A kill loses at
// most the longest.
constexpr double kShortestBlockSeconds = 0.01;
constexpr double kShortestRemoteBlockSeconds = 0.1;
constexpr double kLongestBlockSeconds = 0.2;
constexpr double kBlockShareOfRun = 0.01;
// A family hands out a block of each task at once, and each block costs about as much to store as
// a few trajectories take to play.
constexpr double kShortestSecondsPerBlock = 0.003;
constexpr double kBlockShareOfRest = 0.1;
// Times vary a lot between trajectories, so a few of them are not trusted far.
constexpr Count kFastestGrowth = 16;
// A thread keeps the markets of all that it takes at once.
constexpr Count kMostInstancesAtOnce = 64;

}  // namespace

Dispatcher::Dispatcher(const Study& study, const std::vector<BlockRange>& missing, Count total,
                       Sink sink, bool is_remote)
    : sink_(std::move(sink)),
      total_(total),
      shortest_block_seconds_(is_remote ? kShortestRemoteBlockSeconds : kShortestBlockSeconds) {
  const std::vector<Task> tasks = study.tasks();
  for (const Task task : tasks) {
    tasks_.push_back({study.guess_seconds(task), largest_block(study, task)});
  }
  for (const BlockRange& range : missing) {
    tasks_[range.task].unfinished += range.count;
    tasks_[range.task].waiting.push_back(range);
  }
  for (auto& task : tasks_) std::ranges::reverse(task.waiting);  // they are taken from the back
  const StudyMarket* family = nullptr;                           // of the last queue
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    if (tasks_[index].unfinished == 0) continue;
    const StudyMarket& market = study.point(tasks[index]);
    if (&market != family) queues_.push_back({{}, 0, market.family ? study.repeats : 0});
    family = market.family ? &market : nullptr;
    queues_.back().tasks.push_back(index);
    queues_.back().guessed_seconds += tasks_[index].guessed_seconds;
  }
  std::ranges::stable_sort(queues_, std::greater(), &Queue::guessed_seconds);
}

std::vector<BlockRange> Dispatcher::take() {
  const std::scoped_lock lock(mutex_);
  if (queues_.empty()) return {};
  Queue& queue = queues_.front();
  Count first = kMostTrajectories;
  for (const std::size_t task : queue.tasks) {
    first = std::min(first, tasks_[task].waiting.back().first);
  }
  Count past = first + affordable_trajectories(queue);
  if (queue.repeats > 0) {
    past = std::min(past, first + kMostInstancesAtOnce * queue.repeats);
    if (past - past % queue.repeats > first) past -= past % queue.repeats;
  }

  std::vector<BlockRange> blocks;
  for (const std::size_t task : queue.tasks) {
    std::vector<BlockRange>& waiting = tasks_[task].waiting;
    while (!waiting.empty() && waiting.back().first < past) {
      BlockRange& rest = waiting.back();
      blocks.push_back({task, rest.first, std::min(rest.count, past - rest.first)});
      rest.first += blocks.back().count;
      rest.count -= blocks.back().count;
      if (rest.count == 0) waiting.pop_back();
    }
  }
  std::erase_if(queue.tasks, [&](std::size_t task) { return tasks_[task].waiting.empty(); });
  if (queue.tasks.empty()) queues_.pop_front();
  return blocks;
}

Count Dispatcher::affordable_trajectories(const Queue& queue) const {
  Count most = kMostTrajectories;
  double seconds_each = 0;
  double seconds_left = 0;
  for (const std::size_t task : queue.tasks) {
    const Profile& seen = tasks_[task].profile;
    if (seen.trajectories == 0) return 1;
    most = std::min({most, tasks_[task].largest_block, kFastestGrowth * seen.trajectories});
    const double each =
        std::max(seen.recurring_seconds(), 1e-6) / static_cast<double>(seen.trajectories);
    seconds_each += each;
    seconds_left += each * static_cast<double>(tasks_[task].unfinished);
  }
  const double for_storage =
      std::min(kShortestSecondsPerBlock * static_cast<double>(queue.tasks.size()),
               kBlockShareOfRest * seconds_left);
  const double seconds = std::clamp(std::max(kBlockShareOfRun * watch_.seconds(), for_storage),
                                    shortest_block_seconds_, kLongestBlockSeconds);
  return std::max<Count>(1, std::min(most, static_cast<Count>(seconds / seconds_each)));
}

void Dispatcher::give(Block block) {
  const Stopwatch saving;
  sink_({block.range, {}, std::move(block.bytes)});
  block.profile.aggregation_seconds += saving.seconds();
  const std::scoped_lock lock(mutex_);
  TaskState& task = tasks_.at(block.range.task);
  task.profile += block.profile;
  task.unfinished -= block.range.count;
}

Progress Dispatcher::progress() const {
  const std::scoped_lock lock(mutex_);
  Progress now = {.done = total_, .total = total_, .seconds = watch_.seconds(), .seconds_left = {}};
  // In seconds of one core. Tasks not yet seen are guessed, and corrected as the others' guesses.
  double spent = 0;
  double recurring = 0;
  double guessed_for_spent = 0;
  double measured_left = 0;
  double guessed_left = 0;
  for (const TaskState& task : tasks_) {
    const auto seen = static_cast<double>(task.profile.trajectories);
    const auto unfinished = static_cast<double>(task.unfinished);
    now.done -= task.unfinished;
    spent += task.profile.simulation_seconds;
    recurring += task.profile.recurring_seconds();
    guessed_for_spent += seen * task.guessed_seconds;
    if (seen > 0) {
      measured_left += unfinished * task.profile.recurring_seconds() / seen;
    } else {
      guessed_left += unfinished * task.guessed_seconds;
    }
  }
  if (spent > 0) {
    const double left = measured_left + guessed_left * recurring / guessed_for_spent;
    now.share = spent / (spent + left);
    now.seconds_left = now.seconds * left / spent;
  }
  return now;
}

double Dispatcher::guessed_seconds() const {
  const std::scoped_lock lock(mutex_);
  double seconds = 0;
  for (const TaskState& task : tasks_) {
    seconds += static_cast<double>(task.unfinished) * task.guessed_seconds;
  }
  return seconds;
}

std::vector<Profile> Dispatcher::profiles() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Profile> all(tasks_.size());
  std::ranges::transform(tasks_, all.begin(), &TaskState::profile);
  return all;
}

}  // namespace contractlab::detail
