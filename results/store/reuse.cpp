#include "contractlab/results/store/reuse.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/format.h>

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

Reuse::Reuse(const Study& study, std::vector<BlockRange> wanted, std::vector<SavedWork> files,
             bool ignore_fingerprint, const Stop& stop)
    : study_(study), wanted_(std::move(wanted)), gaps_(wanted_) {
  if (files.empty()) return;
  const Inventory ours = inventory_of(study);
  for (SavedWork& work : files) {
    Matching matching = match_tasks(work, ours, ignore_fingerprint);
    Source& source = sources_.emplace_back(Source{std::move(work), std::move(matching)});
    source.tally.obstacle = source.matching.obstacle;
    source.tally.keeps_trajectories = !source.work.blocks.empty();
    if (source.tally.obstacle) continue;
    source.replayed = unmatch_stale_work(study, source.work, source.matching, stop);
    count_blocks(source);
  }
  // Blocks go first, since the new result can pass them on.
  for (Source& source : sources_) {
    if (source.work.result) take_rows(source);
    if (source.tally.gives_anything()) {
      origins_.insert(source.work.origins.begin(), source.work.origins.end());
    }
  }
}

void Reuse::count_blocks(Source& source) {
  Tally& tally = source.tally;
  for (const BlockRange saved : source.work.blocks) {
    const TaskMatch& match = source.matching.of_block(source.work, saved);
    if (match.tasks.empty()) {
      tally.dropped[match.obstacle].add(match.series, saved.count);
      continue;
    }
    Count taken = 0;
    for (const std::size_t task : match.tasks) {
      taken = std::max(taken, trajectories_in(gaps_.fill({task, saved.first, saved.count})));
    }
    const Count wanted = overlap(saved, wanted_[match.tasks.front()]);
    tally.reused.add(match.series, taken);
    tally.passed_over[kGivenAlready].add(match.series, wanted - taken);
    tally.dropped[kNotWanted].add(match.series, saved.count - wanted);
  }
}

void Reuse::take_rows(Source& source) {
  const SavedWork& work = source.work;
  Tally& tally = source.tally;
  const Count held = work.result_trajectories;
  std::set<std::uint64_t> with_blocks;
  for (const BlockRange& block : work.blocks) with_blocks.insert(block.task);
  for (std::size_t saved = 0; saved < source.matching.tasks.size(); ++saved) {
    if (with_blocks.contains(saved)) continue;
    const TaskMatch& match = source.matching.tasks[saved];
    if (match.tasks.empty()) {
      tally.dropped[match.obstacle].add(match.series, held);
    } else if (overlap({0, 0, held}, wanted_.front()) < held) {
      tally.dropped[kOnlyStatistics].add(match.series, held);
    } else if (held != study_.trajectories) {
      tally.passed_over[kOnlyStatistics].add(match.series, held);
    } else {
      bool is_taken = false;
      for (const std::size_t task : match.tasks) {
        if (gaps_.fill(wanted_[task]).empty()) continue;
        rows_.emplace(task, FinishedRow{work.path, *work.result, match.series, match.row});
        is_taken = true;
      }
      (is_taken ? tally.reused_as_statistics : tally.passed_over[kGivenAlready])
          .add(match.series, held);
    }
  }
}

const Tally* Reuse::tally_of(const std::filesystem::path& path) const {
  const auto found =
      std::ranges::find_if(sources_, [&](const Source& source) { return source.work.is_at(path); });
  return found == sources_.end() ? nullptr : &found->tally;
}

void Reuse::explain(const Notes& notes, const Notes& warnings) const {
  if (sources_.empty()) return;
  for (const Source& source : sources_) {
    for (const std::string& line : source.tally.lines()) {
      tell(source.tally.gives_anything() && source.replayed.differing.empty() ? notes : warnings,
           fmt::format("{}: {}", source.work.path.string(), line));
    }
    if (!source.tally.gives_anything()) continue;
    if (const Count streams = source.work.origins.begin()->stream_version;
        streams != kStreamVersion) {
      tell(notes,
           fmt::format("{}: {}, which --ignore-fingerprint accepts", source.work.path.string(),
                       contrast("the stream version", streams, kStreamVersion)));
    }
    warn_of_unchecked(study_, source.work, source.replayed, warnings);
  }
  const std::vector<Task> tasks = study_.tasks();
  SeriesCount left;
  for (const BlockRange& gap : left_to_run()) {
    left.add(study_.series[tasks[gap.task].series].name, gap.count);
  }
  tell(notes, left.total() > 0 ? "left to run: " + left.text() : "nothing is left to run");
}

void Reuse::give_to(Store& store, const Stop& stop, const Notes& warnings,
                    const std::filesystem::path& only) const {
  for (const Source& source : sources_) {
    if (source.tally.obstacle || (!only.empty() && !source.work.is_at(only))) continue;
    if (const Count damaged = store.take(source.work, source.matching, stop); damaged > 0) {
      tell(warnings,
           fmt::format(
               "{}: is damaged where it keeps {} of the trajectories, which will be run again",
               source.work.path.string(), damaged));
    }
  }
  store.take_statistics(rows_);
}

}  // namespace contractlab::detail
