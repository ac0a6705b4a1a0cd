// Which tasks of saved work are tasks of a study too.

#include <algorithm>
#include <map>
#include <utility>

#include "contractlab/results/store/saved_work.hpp"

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

// Between series of one market and one seller.
std::optional<std::string> obstacle_of_series(const Entry& there, const Entry& here) {
  if (there.repeats != here.repeats) {
    return contrast("the number of repeats", there.repeats, here.repeats);
  }
  if (there.engine != here.engine) return contrast("the engine", there.engine, here.engine);
  if (there.probes == here.probes) return {};
  return contrast("the number of probes", there.probes, here.probes);
}

// The study's series in one market with their first tasks, by seller.
using Peers = std::multimap<std::uint64_t, std::pair<const Entry*, std::size_t>>;

TaskMatch match_task(const Entry& saved, std::size_t row, const Peers& peers) {
  TaskMatch match = {saved.name,
                     row,
                     {},
                     peers.empty() ? "no market here has the same settings and data"
                                   : "no algorithm here has the same settings and code"};
  const std::string market = row < saved.found.size() ? saved.found[row] : "";
  if (!market.empty()) match.found = Candidate::decode(market);
  for (auto [at, past] = peers.equal_range(saved.seller); at != past; ++at) {
    const auto& [entry, first_task] = at->second;
    const auto obstacle = obstacle_of_series(saved, *entry);
    const std::size_t own_row =
        std::ranges::find(entry->horizons, saved.horizons[row]) - entry->horizons.begin();
    if (obstacle || own_row == entry->horizons.size()) {
      match.obstacle = obstacle.value_or("their horizons are not in this study");
    } else if (!entry->found.empty() && entry->found[own_row] != market) {
      match.obstacle = "another search found another worst market";
    } else {
      match.tasks.push_back(first_task + own_row);
    }
  }
  return match;
}

}  // namespace

void SavedWork::match(const Inventory& ours, bool ignore_fingerprint) {
  matches.clear();
  obstacle = obstacle_of_origin(origins, ignore_fingerprint);
  if (identity.inventory.empty()) {
    obstacle = "it is of format version 1" + (obstacle ? ", and " + *obstacle : "");
  }
  if (obstacle) return;
  const auto theirs = Inventory::decode(identity.inventory);
  if (!theirs) throw InputError(path.string() + ": is damaged (its inventory cannot be read)");
  if (theirs->seed != ours.seed) {
    obstacle = contrast("the seed", theirs->seed, ours.seed);
  } else if (theirs->checkpoints != ours.checkpoints) {
    obstacle = contrast("the number of checkpoints", theirs->checkpoints, ours.checkpoints);
  }
  if (obstacle) return;
  std::map<std::uint64_t, Peers> by_market;
  for (std::size_t first_task = 0; const Entry& entry : ours.series) {
    by_market[entry.market].emplace(entry.seller, std::pair(&entry, first_task));
    first_task += entry.horizons.size();
  }
  for (const Entry& saved : theirs->series) {
    for (std::size_t row = 0; row < saved.horizons.size(); ++row) {
      matches.push_back(match_task(saved, row, by_market[saved.market]));
    }
  }
}

}  // namespace contractlab::detail
