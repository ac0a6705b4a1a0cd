#include "contractlab/results/service/rank_check.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/parallel/first_plays.hpp"
#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/engine/parallel/ticker.hpp"
#include "contractlab/models/checksum.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/journal/identity.hpp"

namespace contractlab::detail {
namespace {

constexpr std::string_view kPlays = "plays/";

// The first task of each of the user's sellers, by the name of its series.
std::map<std::string, std::size_t> users_first_tasks(const Study& study) {
  const std::vector<Task> tasks = study.tasks();
  std::set<const Algorithm*> seen;
  std::map<std::string, std::size_t> found;
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    const Series& series = study.series[tasks[index].series];
    if (series.is_users && seen.insert(series.algorithm.get()).second) found[series.name] = index;
  }
  return found;
}

// Of their regrets and favourite menus. A measure may be a time, or tell of the worker's past.
std::string digest_of(Replayer& replayer, const Study& study, std::size_t task,
                      Count trajectories) {
  const std::size_t columns = record_columns(study, study.tasks()[task]);
  std::uint64_t digest = 0;
  std::vector<double> buffer;
  for (Count trajectory = 0; trajectory < trajectories; ++trajectory) {
    const Block block = replayer.play(task, trajectory);
    for (const Column column : BlockReader(block.bytes, 1, columns).read(buffer).fixed) {
      digest =
          checksum({reinterpret_cast<const char*>(column.data()), column.size_bytes()}, digest);
    }
  }
  return fmt::format("{:016x}", digest);
}

void require_same_play(const std::string& series, const std::string& first,
                       const std::string& again) {
  if (first == again) return;
  throw InputError(fmt::format("{} (in series {})", unrepeatable_play().what(), quote(series)));
}

std::map<std::string, std::string> digest_plays(const Study& study, const Stop& stop) {
  constexpr Count kTrajectories = 3;
  Replayer replayer(study, stop);
  std::map<std::string, std::string> digests;
  for (const auto& [name, task] : users_first_tasks(study)) {
    digests[name] = digest_of(replayer, study, task, std::min(kTrajectories, study.trajectories));
  }
  return digests;
}

}  // namespace

std::string describe_for_ranks(const Study& study, const Stop& stop) {
  Identity identity = {.facts = identity_of(study).facts};
  const auto plays = digest_plays(study, stop);
  for (const auto& [name, again] : digest_plays(study, stop)) {
    require_same_play(name, plays.at(name), again);
    identity.facts.emplace_back(std::string(kPlays) + name, again);
  }
  return identity.encode();
}

std::map<std::string, std::string> digest_quick_plays(const Study& study) {
  constexpr double kSecondsForOne = 0.1;
  constexpr std::size_t kMostSellers = 4;  // a sweep makes many of one policy
  const std::vector<Task> tasks = study.tasks();
  std::map<std::string, std::string> digests;
  std::size_t tried = 0;
  for (const auto& [name, task] : users_first_tasks(study)) {
    if (++tried > kMostSellers) break;
    try {
      study.prepare(tasks[task]);  // which may compile it
    } catch (...) {
      rethrow_with_place(study, tasks[task], 0);
    }
    Stop stop;
    const Ticker deadline(kSecondsForOne, [&] { stop.request(Stop::kTimeLimit); });
    Replayer replayer(study, stop);
    try {
      const std::string first = digest_of(replayer, study, task, 1);
      require_same_play(name, first, digest_of(replayer, study, task, 1));
      digests[name] = first;
    } catch (const Interrupted&) {  // it is too slow to play for a check
    }
  }
  return digests;
}

void check_against_rank_0(const std::string& described, const Study& study, const Stop& stop) {
  Identity theirs = Identity::decode(described);
  std::map<std::string, std::string> their_plays;
  for (const auto& [key, value] : std::exchange(theirs.facts, {})) {
    if (key.starts_with(kPlays)) {
      their_plays[key.substr(kPlays.size())] = value;
    } else {
      theirs.facts.emplace_back(key, value);
    }
  }
  if (const auto differs = first_difference(theirs, identity_of(study), true)) {
    throw InputError("holds another study than rank 0: " + *differs);
  }
  // Under --ignore-fingerprint, the last digits differ whatever the policies.
  if (their_plays.empty() || theirs.origin != own_origin()) return;
  for (const auto& [name, digest] : digest_plays(study, stop)) {
    if (!their_plays.contains(name) || their_plays.at(name) == digest) continue;
    throw InputError(fmt::format(
        "plays series {} otherwise than rank 0, so its policy or something that it reads differs",
        quote(name)));
  }
}

}  // namespace contractlab::detail
