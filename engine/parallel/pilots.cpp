#include "contractlab/engine/parallel/pilots.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "contractlab/engine/parallel/memory.hpp"
#include "contractlab/engine/parallel/ticker.hpp"

namespace contractlab::detail {
namespace {

constexpr double kSecondsForAll = 3;
constexpr double kSecondsForOneRound = 0.002;  // of a task, in one market
constexpr double kLongestPilot = 0.4;
constexpr int kMostRoundsInOneMarket = 8;
constexpr int kLargestPilotGrid = 4096;  // its tables alone take long to build

struct Pilot {
  Task task;
  double guess;
  bool is_too_slow;
  double playing = 0;  // seconds
  double played = 0;   // trajectories, where one that was cut short counts as a half
  double setting_up = 0;
  double set_ups = 0;
  Count next = 0;
  double thread_bytes = 0;
  std::optional<double> seconds_per_buyer = {};  // of one that was cut short at a steady pace
};

void play_round(const Study& study, const Instance& instance, Count round,
                double heap_without_instance, Pilot& pilot) {
  const bool is_family = study.is_family(pilot.task);
  const Stopwatch setting_up;
  instance.optimum();
  const auto factory = study.engine(pilot.task).prepare(study.setup(pilot.task, instance));
  // Threads share one market and its tables, but each makes its own instances of a family.
  const double shared = is_family ? heap_without_instance : heap_bytes();
  const auto simulator = factory();
  pilot.setting_up += setting_up.seconds();
  ++pilot.set_ups;

  if (is_family) pilot.next = round * study.repeats;
  const Count past = is_family ? pilot.next + study.repeats : study.trajectories;
  Stop stop;
  const Ticker deadline(kLongestPilot, [&] { stop.request(Stop::kTimeLimit); });
  simulator->host([&] {
    const Stopwatch watch;
    while (pilot.next < past && watch.seconds() < kSecondsForOneRound) {
      pilot.is_too_slow = simulator->play(pilot.next++, stop, nullptr) == nullptr;
      pilot.played += pilot.is_too_slow ? 0.5 : 1;
    }
    pilot.playing += watch.seconds();
  });
  pilot.thread_bytes = std::max(pilot.thread_bytes, heap_bytes() - shared);
  if (pilot.is_too_slow) pilot.seconds_per_buyer = simulator->seconds_per_buyer();
}

// Each round of a family meets a new instance, since a few with near ties take most of the time.
void play_rounds(const Study& study, std::vector<Pilot>& pilots) {
  const Stopwatch watch;
  for (Count round = 0;
       round < std::max<Count>(kMostRoundsInOneMarket, study.has_family() ? study.instances() : 0);
       ++round) {
    const double heap = heap_bytes();
    const StudyMarket* market = nullptr;
    std::optional<Instance> instance;
    const Pilot* previous = nullptr;
    for (Pilot& pilot : pilots) {
      const Pilot* shorter = std::exchange(previous, &pilot);
      if (pilot.task.row > 0 && shorter->seconds_per_buyer) {
        pilot.seconds_per_buyer = shorter->seconds_per_buyer;
        pilot.is_too_slow = true;
      }
      if (watch.seconds() > kSecondsForAll) continue;
      const StudyMarket& point = study.point(pilot.task);
      if (pilot.is_too_slow ||
          round >= (point.family ? study.instances() : kMostRoundsInOneMarket)) {
        continue;
      }
      const Stopwatch making;
      if (std::exchange(market, &point) != &point) instance = point.instance(round);
      pilot.setting_up += making.seconds();
      play_round(study, *instance, round, heap, pilot);
    }
    if (watch.seconds() > kSecondsForAll) return;
  }
}

}  // namespace

Costs measure_costs(const Study& study) {
  std::vector<Pilot> pilots;
  for (const Task task : study.tasks()) {
    const double guess = study.guess_seconds(task);
    pilots.push_back(
        {task, guess,
         guess > kLongestPilot || study.setup(task).outline().grid > kLargestPilotGrid});
  }
  play_rounds(study, pilots);

  // A long sweep has tasks that no pilot reached, and each needs its optimum and tables too.
  double usual_set_up = 0;
  const auto reached =
      std::ranges::count_if(pilots, [](const Pilot& one) { return one.set_ups > 0; });
  for (const Pilot& pilot : pilots) {
    if (pilot.set_ups > 0) {
      usual_set_up += pilot.setting_up / pilot.set_ups / static_cast<double>(reached);
    }
  }

  Costs costs;
  double untried_pairs = 0;  // of contracts, for which a menu's oracle keeps tables
  double measured = 0;
  double guessed = 0;
  for (const Pilot& pilot : pilots) {
    if (pilot.task.row == 0) measured = guessed = 0;
    double each = pilot.guess * (guessed > 0 ? measured / guessed : 1);
    if (pilot.seconds_per_buyer) {
      each = *pilot.seconds_per_buyer * static_cast<double>(study.horizon(pilot.task));
    } else if (pilot.played > 0) {
      const double seen = pilot.playing / pilot.played;
      each = pilot.played < 1 ? std::max(each, seen) : seen;
      measured += each;
      guessed += pilot.guess;
    }
    const Count sharing = study.is_family(pilot.task) ? study.repeats : study.trajectories;
    each += (pilot.set_ups > 0 ? pilot.setting_up / pilot.set_ups : usual_set_up) /
            static_cast<double>(sharing);
    costs.seconds.push_back(each);
    costs.thread_bytes = std::max(costs.thread_bytes, pilot.thread_bytes);
    if (pilot.set_ups == 0 && study.market(pilot.task).offers() > 1) {
      const double grid = study.setup(pilot.task).outline().grid;
      untried_pairs = std::max(untried_pairs, grid * grid);
    }
  }
  costs.bytes = peak_resident_bytes() + 13 * untried_pairs;
  costs.thread_bytes += 5 * untried_pairs;
  return costs;
}

}  // namespace contractlab::detail
