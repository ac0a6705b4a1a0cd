#include "contractlab/results/store/matching.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace contractlab::detail {
namespace {

constexpr Count kFirstReusableStreams = 2;

using Entry = Inventory::Entry;

std::optional<std::string> obstacle_of_origin(const Origins& origins, bool ignore_fingerprint) {
  for (const Origin& origin : origins) {
    // Earlier streams draw the same distributions, and nothing is known of later ones.
    if (origin.stream_version < kFirstReusableStreams || origin.stream_version > kStreamVersion) {
      return contrast("the stream version", origin.stream_version, own_origin().stream_version);
    }
    if (origin != own_origin() && !ignore_fingerprint) {
      return first_difference(origin, own_origin());
    }
  }
  return {};
}

std::optional<std::string> obstacle_of_study(const Inventory& there, const Inventory& here) {
  if (there.seed != here.seed) return contrast("the seed", there.seed, here.seed);
  if (there.checkpoints == here.checkpoints) return {};
  return contrast("the number of checkpoints", there.checkpoints, here.checkpoints);
}

// Between series of one market and one seller.
std::optional<std::string> obstacle_of_series(const Entry& there, const Entry& here) {
  if (there.repeats != here.repeats) {
    return contrast("the number of repeats", there.repeats, here.repeats);
  }
  if (there.engine != here.engine) return contrast("the engine", there.engine, here.engine);
  if (there.probes == here.probes) return {};
  return contrast("the number of probes", there.probes, here.probes);
}

class StudyIndex {
 public:
  explicit StudyIndex(const Inventory& inventory) {
    std::size_t first_task = 0;
    for (const Entry& entry : inventory.series) {
      markets_.insert(entry.market);
      series_.emplace(std::pair(entry.market, entry.seller), Place{&entry, first_task});
      first_task += entry.horizons.size();
    }
  }

  TaskMatch match(const Entry& saved, std::size_t row) const {
    TaskMatch found = {saved.name,
                       row,
                       {},
                       markets_.contains(saved.market)
                           ? "no algorithm here has the same settings and code"
                           : "no market here has the same settings and data"};
    const std::string market = row < saved.found.size() ? saved.found[row] : "";
    if (!market.empty()) found.found = Candidate::decode(market);
    const auto [first, past] = series_.equal_range({saved.market, saved.seller});
    for (auto at = first; at != past; ++at) {
      const auto& [entry, first_task] = at->second;
      const auto obstacle = obstacle_of_series(saved, *entry);
      const auto horizon = std::ranges::lower_bound(entry->horizons, saved.horizons[row]);
      if (obstacle || horizon == entry->horizons.end() || *horizon != saved.horizons[row]) {
        found.obstacle = obstacle.value_or("their horizons are not in this study");
        continue;
      }
      const std::size_t own_row = horizon - entry->horizons.begin();
      if (!entry->found.empty() && entry->found[own_row] != market) {
        found.obstacle = "another search found another worst market";
      } else {
        found.tasks.push_back(first_task + own_row);
      }
    }
    return found;
  }

 private:
  struct Place {
    const Entry* entry;
    std::size_t first_task;
  };

  std::set<std::uint64_t> markets_;
  std::multimap<std::pair<std::uint64_t, std::uint64_t>, Place> series_;  // by market and seller
};

}  // namespace

const TaskMatch& Matching::of_block(const SavedWork& work, BlockRange block) const {
  if (block.task < tasks.size()) return tasks[block.task];
  throw InputError(work.path.string() + ": is damaged (a block belongs to no series)");
}

Matching same_tasks(const Study& study) {
  Matching matching;
  for (const Task task : study.tasks()) {
    matching.tasks.push_back(
        {study.series[task.series].name, task.row, {matching.tasks.size()}, ""});
  }
  return matching;
}

Matching match_tasks(const SavedWork& work, const Inventory& ours, bool ignore_fingerprint) {
  const auto of_origin = obstacle_of_origin(work.origins, ignore_fingerprint);
  if (work.identity.inventory.empty()) {
    return {"it is of format version 1" + (of_origin ? ", and " + *of_origin : "")};
  }
  if (of_origin) return {of_origin};
  const auto theirs = Inventory::decode(work.identity.inventory);
  if (!theirs) throw InputError(work.path.string() + ": is damaged (its inventory cannot be read)");
  Matching matching = {obstacle_of_study(*theirs, ours)};
  if (matching.obstacle) return matching;
  const StudyIndex index(ours);
  for (const Entry& saved : theirs->series) {
    for (std::size_t row = 0; row < saved.horizons.size(); ++row) {
      matching.tasks.push_back(index.match(saved, row));
    }
  }
  return matching;
}

}  // namespace contractlab::detail
