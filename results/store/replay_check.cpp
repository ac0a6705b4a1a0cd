#include "contractlab/results/store/replay_check.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/engine/environment/opened_files.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/hdf5/series_reader.hpp"

namespace contractlab::detail {
namespace {

// Consecutive saved trajectories of one task.
struct SavedRange {
  BlockRange range;  // among the study's tasks
  const TaskMatch* match;
  std::optional<std::size_t> block;  // none in a lean result
};

// What two plays of one trajectory are compared by.
struct Played {
  std::vector<double> numbers;
  std::map<std::string, double> measures = {};
};

std::map<std::size_t, std::vector<SavedRange>> saved_by_series(const Study& study,
                                                               const SavedWork& work) {
  const std::vector<Task> tasks = study.tasks();
  std::map<std::size_t, std::vector<SavedRange>> ranges;
  const auto add = [&](BlockRange saved, std::optional<std::size_t> block) {
    if (saved.task >= work.matches.size() || saved.first >= study.trajectories) return;
    const Count count = std::min(saved.count, study.trajectories - saved.first);
    const TaskMatch& match = work.matches[saved.task];
    for (const std::size_t task : match.tasks) {
      if (!study.series[tasks[task].series].is_users) continue;
      ranges[tasks[task].series].push_back({{task, saved.first, count}, &match, block});
    }
  };
  for (std::size_t block = 0; block < work.blocks.size(); ++block) add(work.blocks[block], block);
  for (const BlockRange& lean : work.lean_tasks()) add(lean, {});
  return ranges;
}

// A trajectory for each horizon, but at least a few and at most `most`. They run from the first of
// the shortest horizon to the last of the longest.
std::vector<SavedRange> spread_over(std::vector<SavedRange> ranges, std::size_t most) {
  constexpr std::size_t kFewest = 3;
  std::ranges::sort(ranges, {}, [](const SavedRange& one) { return one.range.first; });
  std::map<std::size_t, std::vector<SavedRange>> by_task;
  for (const SavedRange& stored : ranges) by_task[stored.range.task].push_back(stored);
  const std::size_t wanted = std::min(most, std::max(kFewest, by_task.size()));

  std::vector<SavedRange> chosen;
  for (std::size_t i = 0; i < wanted; ++i) {
    const auto along = [&](auto size) {
      return std::llround(static_cast<double>(i * (size - 1)) / static_cast<double>(wanted - 1));
    };
    const std::vector<SavedRange>& task = std::next(by_task.begin(), along(by_task.size()))->second;
    // Counted across the blocks, whose sizes depend on the timing of the run that saved them.
    Count held = 0;
    for (const SavedRange& block : task) held += block.range.count;
    Count place = along(held);
    auto block = task.begin();
    for (; place >= block->range.count; ++block) place -= block->range.count;
    const BlockRange one = {block->range.task, block->range.first + place, 1};
    if (chosen.empty() || chosen.back().range.task != one.task ||
        chosen.back().range.first != one.first) {
      chosen.push_back({one, block->match, block->block});
    }
  }
  return chosen;
}

Played played_in(const std::string& bytes, Count count, std::size_t index, const Study& study,
                 Task task) {
  std::vector<double> buffer;
  const BlockColumns columns = BlockReader(bytes, count, record_columns(study, task)).read(buffer);
  Played played;
  for (const Column column : columns.fixed) played.numbers.push_back(value_at(column, index));
  for (const auto& [name, column] : columns.measures) {
    const double value = value_at(column, index);
    if (!std::isnan(value) && !is_hidden_measure(name)) played.measures[name] = value;
  }
  return played;
}

// A lean result has only the final regret and the measures.
Played played_in_row(const SavedWork& work, const TaskMatch& match, std::size_t trajectory) {
  Played played;
  blaming_file(work.path, [&] {
    const h5::Group series = work.result->group("series").group(match.series);
    played.numbers = series.dataset("final_regret").read<double>({match.row, trajectory}, {1, 1});
    for (const auto& [name, values] : read_measure_values(series, match.row)) {
      if (!std::isnan(values.at(trajectory))) played.measures[name] = values[trajectory];
    }
  });
  return played;
}

// The first of the files that these trajectories opened which has changed since.
std::optional<std::filesystem::path> first_changed_file(const Study& study, const SavedWork& work,
                                                        const std::vector<SavedRange>& ranges) {
  const std::vector<Task> tasks = study.tasks();
  std::set<std::string> names;
  const auto add = [&](const auto& more) { names.insert(more.begin(), more.end()); };
  for (const SavedRange& stored : ranges) {
    if (!stored.block) {
      blaming_file(work.path, [&] {
        const h5::Group series = work.result->group("series").group(stored.match->series);
        add(series.read_if_any<std::string>("opened_file"));
      });
    } else if (const auto bytes = work.read_block(*stored.block)) {
      add(BlockReader(*bytes, work.blocks[*stored.block].count,
                      record_columns(study, tasks[stored.range.task]))
              .measure_names());
    }
  }
  for (const std::string& name : names) {
    if (auto path = is_opened_file(name) ? changed_file(name) : std::nullopt) return path;
  }
  return {};
}

bool agree(const Played& saved, const Played& now, double tolerance) {
  const auto is_same = [&](double one, double other) {
    return std::isnan(one) ? std::isnan(other)
                           : std::abs(one - other) <= tolerance * (1 + std::abs(one));
  };
  const auto is_same_measure = [&](const auto& one, const auto& other) {
    return one.first == other.first && is_same(one.second, other.second);
  };
  return std::ranges::equal(saved.numbers, now.numbers, is_same) &&
         (saved.measures.empty() ||
          std::ranges::equal(saved.measures, now.measures, is_same_measure));
}

}  // namespace

ReplayFindings unmatch_stale_work(const Study& study, SavedWork& work, const Stop& stop,
                                  std::size_t most) {
  const bool has_our_streams = std::ranges::all_of(work.origins, [](const Origin& origin) {
    return origin.stream_version == own_origin().stream_version;
  });
  // Another maths library moves the last digits.
  const double tolerance = work.origins == Origins{own_origin()} ? 0 : 1e-6;
  const std::vector<Task> tasks = study.tasks();
  Replayer replayer(study, stop);

  const auto plays_the_same = [&](const SavedRange& stored) {
    const Count trajectory = stored.range.first;
    const Task task = tasks[stored.range.task];
    Played now = played_in(replayer.play(stored.range.task, trajectory).bytes, 1, 0, study, task);
    if (!stored.block) {
      const std::size_t kept = study.point(task).first.parts_of_regret();
      RegretParts parts = {};
      std::copy_n(&now.numbers[kept * (study.checkpoints - 1)], kept, parts.begin());
      now.numbers = {total_of(parts)};
      return agree(played_in_row(work, *stored.match, trajectory), now, tolerance);
    }
    const BlockRange saved = work.blocks[*stored.block];
    const auto bytes = work.read_block(*stored.block);
    // A damaged block is never taken, and says nothing of the others.
    return !bytes || agree(played_in(*bytes, saved.count, trajectory - saved.first, study, task),
                           now, tolerance);
  };

  ReplayFindings findings;
  std::vector<std::string> unchecked;
  for (const auto& [series, ranges] : saved_by_series(study, work)) {
    if (const auto path = first_changed_file(study, work, ranges)) {
      findings.differing[series] =
          fmt::format("the policy opened {}, which has changed since", quote(path->string()));
      continue;
    }
    if (!has_our_streams) {
      unchecked.push_back(study.series[series].name);
      continue;
    }
    const std::vector<SavedRange> chosen = spread_over(ranges, most);
    const auto other = std::ranges::find_if_not(chosen, plays_the_same);
    if (other == chosen.end()) continue;
    findings.differing[series] = fmt::format(
        "trajectory {} at horizon {} now plays otherwise than it was saved, so the policy or "
        "something that it reads has changed, or it cannot be reproduced",
        other->range.first, human_count(study.horizon(tasks[other->range.task])));
  }
  for (TaskMatch& match : work.matches) {
    std::erase_if(match.tasks, [&](std::size_t task) {
      const auto stale = findings.differing.find(tasks[task].series);
      if (stale != findings.differing.end()) match.obstacle = stale->second;
      return stale != findings.differing.end();
    });
  }
  if (unchecked.empty()) return findings;
  findings.unchecked = fmt::format(
      "{}: was drawn from other random streams, so it cannot be checked that "
      "the policy of {} still plays as it did",
      work.path.string(), listed(unchecked));
  return findings;
}

}  // namespace contractlab::detail
