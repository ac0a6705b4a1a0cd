#include "contractlab/results/store/reuse.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr const char* kNotWanted = "this run has other or fewer trajectories";
constexpr const char* kGivenAlready = "another file gives them";
constexpr const char* kOnlyStatistics =
    "a lean result keeps only their statistics, which serve only the same number of trajectories";

Count overlap(BlockRange a, BlockRange b) {
  return std::max<Count>(
      0, std::min(a.first + a.count, b.first + b.count) - std::max(a.first, b.first));
}

}  // namespace

void Reuse::Tally::add(const std::string& name, Count more) {
  trajectories += more;
  if (std::find(series.rbegin(), series.rend(), name) == series.rend()) series.push_back(name);
}

std::string Reuse::Tally::text() const {
  return fmt::format("{} trajector{} of {}", trajectories, trajectories == 1 ? "y" : "ies",
                     listed(series));
}

void Reuse::Source::count(Fate fate, const TaskMatch& match, Count trajectories,
                          const std::string& why) {
  if (trajectories != 0) tallies[{fate, why}].add(match.series, trajectories);
}

Reuse::Reuse(const Study& study, std::vector<BlockRange> wanted, std::vector<SavedWork> files,
             bool ignore_fingerprint, const Stop& stop)
    : study_(study), wanted_(std::move(wanted)), gaps_(wanted_) {
  if (files.empty()) return;
  const Inventory ours = inventory_of(study);
  for (SavedWork& work : files) {
    work.match(ours, ignore_fingerprint);
    Source& source = sources_.emplace_back(Source{std::move(work)});
    if (source.work.obstacle) continue;
    source.replayed = unmatch_stale_work(study, source.work, stop);
    count_blocks(source);
  }
  // Blocks go first, since the new result can pass them on.
  for (Source& source : sources_) {
    take_rows(source);
    const Origins& origins = source.work.origins;
    if (source.gives_anything()) origins_.insert(origins.begin(), origins.end());
  }
}

void Reuse::count_blocks(Source& source) {
  for (const BlockRange saved : source.work.blocks) {
    const TaskMatch& match = source.work.match_of(saved);
    if (match.tasks.empty()) {
      source.count(kDropped, match, saved.count, match.obstacle);
      continue;
    }
    Count taken = 0;
    for (const std::size_t task : match.tasks) {
      taken = std::max(taken, trajectories_in(gaps_.fill({task, saved.first, saved.count})));
    }
    const Count wanted = overlap(saved, wanted_[match.tasks.front()]);
    source.count(kReused, match, taken);
    source.count(kPassedOver, match, wanted - taken, kGivenAlready);
    source.count(kDropped, match, saved.count - wanted, kNotWanted);
  }
}

void Reuse::take_rows(Source& source) {
  const SavedWork& work = source.work;
  for (const BlockRange held : work.lean_tasks()) {
    const TaskMatch& match = work.match_of(held);
    if (match.tasks.empty()) {
      source.count(kDropped, match, held.count, match.obstacle);
    } else if (overlap(held, wanted_.front()) < held.count) {
      source.count(kDropped, match, held.count, kOnlyStatistics);
    } else if (held.count != study_.trajectories) {
      source.count(kPassedOver, match, held.count, kOnlyStatistics);
    } else {
      const std::size_t earlier = rows_.size();
      for (const std::size_t task : match.tasks) {
        if (gaps_.fill(wanted_[task]).empty()) continue;
        rows_.emplace(task, FinishedRow{work.path, *work.result, match.series, match.row});
      }
      rows_.size() > earlier ? source.count(kReusedAsStatistics, match, held.count)
                             : source.count(kPassedOver, match, held.count, kGivenAlready);
    }
  }
}

bool Reuse::has(const std::filesystem::path& file) const {
  return std::ranges::any_of(sources_, [&](const Source& one) { return one.work.is_at(file); });
}

std::vector<std::string> Reuse::losses(const std::filesystem::path& file, bool is_lean) const {
  std::vector<std::string> losses;
  for (const auto& [work, replayed, tallies] : sources_) {
    if (!work.is_at(file)) continue;
    if (work.obstacle) return {fmt::format("all that it holds ({})", *work.obstacle)};
    for (const auto& [fate, tally] : tallies) {
      if (fate.first == kDropped) losses.push_back(tally.text() + " (" + fate.second + ")");
    }
    if (is_lean && !work.blocks.empty()) {
      losses.emplace_back("its trajectories, of which --lean keeps only the statistics");
    }
  }
  return losses;
}

void Reuse::explain(const Notes& notes, const Notes& warnings) const {
  if (sources_.empty()) return;
  for (const Source& source : sources_) {
    const std::string file = source.work.path.string() + ": ";
    const Notes& out =
        source.gives_anything() && source.replayed.differing.empty() ? notes : warnings;
    if (source.tallies.empty()) {
      tell(out, file + "nothing is reused: " +
                    source.work.obstacle.value_or("it holds no finished trajectory"));
    }
    for (const auto& [fate, tally] : source.tallies) {
      if (fate.first == kReused) tell(out, file + "reusing " + tally.text());
      if (fate.first == kReusedAsStatistics) {
        tell(out, file + "reusing the statistics of " + tally.text() +
                      ", which are all that a lean result keeps");
      }
      if (fate.first >= kDropped) {
        tell(out, file + "not reusing " + tally.text() + ": " + fate.second);
      }
    }
    if (!source.gives_anything()) continue;
    const Count streams = source.work.origins.begin()->stream_version;
    if (streams != kStreamVersion) {
      tell(notes, file + contrast("the stream version", streams, kStreamVersion) +
                      ", which --ignore-fingerprint accepts");
    }
    if (source.replayed.unchecked) tell(warnings, *source.replayed.unchecked);
  }
  const std::vector<Task> tasks = study_.tasks();
  Tally left;
  for (const BlockRange& gap : left_to_run()) {
    left.add(study_.series[tasks[gap.task].series].name, gap.count);
  }
  tell(notes, left.trajectories > 0 ? "left to run: " + left.text() : "nothing is left to run");
}

void Reuse::give_to(Store& store, const Stop& stop, const Notes& warnings,
                    const std::filesystem::path& only) const {
  for (const Source& source : sources_) {
    if (source.work.obstacle || (!only.empty() && !source.work.is_at(only))) continue;
    if (const Count damaged = store.take(source.work, stop); damaged > 0) {
      tell(warnings,
           fmt::format(
               "{}: is damaged where it keeps {} of the trajectories, which will be run again",
               source.work.path.string(), damaged));
    }
  }
  store.take_statistics(rows_);
}

}  // namespace contractlab::detail
