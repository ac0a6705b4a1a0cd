#include "contractlab/results/reuse/reuse.hpp"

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
    drop_stale(source, stop);
    take_blocks(source);
  }
  // Blocks go first, since the new result can pass them on.
  for (Source& source : sources_) {
    if (source.work.result) take_rows(source);
    if (source.tally.gives_anything()) {
      origins_.insert(source.work.origins.begin(), source.work.origins.end());
    }
  }
}

void Reuse::drop_stale(Source& source, const Stop& stop) const {
  source.replayed = replay_saved_work(study_, source.work, source.matching, stop);
  const auto& differing = source.replayed.differing;
  const std::vector<Task> tasks = study_.tasks();
  for (TaskMatch& match : source.matching.tasks) {
    for (const std::size_t task : std::exchange(match.tasks, {})) {
      const auto stale = differing.find(tasks[task].series);
      if (stale == differing.end()) {
        match.tasks.push_back(task);
      } else {
        match.obstacle = stale->second;
      }
    }
  }
}

void Reuse::take_blocks(Source& source) {
  Tally& tally = source.tally;
  for (std::size_t block = 0; block < source.work.blocks.size(); ++block) {
    const BlockRange saved = source.work.blocks[block];
    if (saved.task >= source.matching.tasks.size()) {
      throw InputError(source.work.path.string() + ": is damaged (a block belongs to no series)");
    }
    const TaskMatch& match = source.matching.tasks[saved.task];
    if (match.tasks.empty()) {
      tally.dropped[match.obstacle].add(match.series, saved.count);
      continue;
    }
    Count taken = 0;
    for (const std::size_t task : match.tasks) {
      const std::vector<BlockRange> parts = gaps_.fill({task, saved.first, saved.count});
      for (const BlockRange part : parts) source.takings.push_back({block, part});
      taken = std::max(taken, trajectories_in(parts));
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

std::vector<BlockRange> Reuse::missing_from(const Journal& journal) const {
  std::vector<BlockRange> missing = journal.missing(wanted_);
  std::erase_if(missing, [&](const BlockRange& gap) { return rows_.contains(gap.task); });
  return missing;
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

void Reuse::copy_into(Journal& journal, From from, const Stop& stop, const Notes& warnings) const {
  const std::vector<Task> tasks = study_.tasks();
  Gaps lacking(journal.missing(wanted_));
  journal.expect(origins_);
  for (const Source& source : sources_) {
    Count damaged = 0;
    for (const Taking& taking : source.takings) {
      if (stop.requested()) return;
      const std::vector<BlockRange> parts = lacking.fill(taking.range);
      if (parts.empty()) continue;
      const auto bytes = source.work.read_block(taking.block);
      if (!bytes) {
        damaged += trajectories_in(parts);
        continue;
      }
      const BlockRange saved = source.work.blocks[taking.block];
      const BlockReader block(*bytes, saved.count,
                              record_columns(study_, tasks[taking.range.task]));
      for (const BlockRange part : parts) {
        const BlockPiece piece = {block, static_cast<std::size_t>(part.first - saved.first),
                                  static_cast<std::size_t>(part.count)};
        journal.append({part, {}, BlockJoiner().join(part, {&piece, 1})});
      }
    }
    if (damaged > 0) {
      tell(warnings,
           fmt::format(
               "{}: is damaged where it keeps {} of the trajectories, which will be run again",
               source.work.path.string(), damaged));
    }
    if (from == From::kFirstFile) return;
  }
}

}  // namespace contractlab::detail
