#include "contractlab/results/service/worst.hpp"

#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/search/candidate_search.hpp"
#include "contractlab/engine/study/family.hpp"
#include "contractlab/engine/study/searched_study.hpp"
#include "contractlab/models/checksum.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/statistics/summary.hpp"
#include "contractlab/results/store/replay_check.hpp"

namespace contractlab::detail {
namespace {

// Any task that has no market yet gets some, so that the study can be matched with saved work.
Study study_with(Search search, const Study& families) {
  for (const Task task : families.tasks()) {
    const auto& family = families.point(task).family;
    const Candidate middle = {0, std::vector(family ? family->ranges() : 0, 0.5)};
    search.chosen[families.series[task.series].name].try_emplace(families.horizon(task), 1, middle);
  }
  return in_chosen_markets(families, std::move(search));
}

// Its seed is its own, so that no trajectory of the result has had a say in its market.
Study round_study(Study study, int round, Search chosen) {
  study.seed = checksum(fmt::format("round {}", round), study.seed);
  study.trajectories = CandidateSearch::trajectories_in(round, chosen.candidates);
  return in_chosen_markets(std::move(study), std::move(chosen));
}

void resume_search(Journal& journal, const Study& first_round, const Search& search,
                   const RunRequest& request) {
  const RunOptions& options = request.options;
  Identity identity = identity_of(first_round);
  std::erase_if(identity.facts, [](const auto& fact) { return fact.first == "seed"; });
  identity.facts.insert(
      identity.facts.begin(),
      {{"seed", std::to_string(search.seed)}, {"candidates", std::to_string(search.candidates)}});
  if (!journal.is_blank()) {
    SavedWork saved = open_own_work(journal.path(), first_round);
    const auto differs = first_difference(saved.identity, identity, options.ignore_fingerprint);
    if (differs && !options.force && options.reuse.empty()) {
      throw journal.refusal(*differs, "--force starts afresh; or else ");
    }
    if (differs || !unmatch_stale_work(first_round, saved, request.stop()).differing.empty()) {
      tell(request.warnings(),
           fmt::format("{}: the search starts afresh, since {}", journal.path().string(),
                       differs.value_or("a policy now plays otherwise")));
      return journal.replace(identity, [] {});
    }
  }
  journal.resume(identity);
  if (const Count resumed = trajectories_in(journal.ranges()); resumed > 0) {
    tell(options.on_note, fmt::format("resuming the search with {} trajectories from {}", resumed,
                                      journal.path().string()));
  }
}

// Says which worst markets lie at the edge of a range, beyond which worse ones may lie.
void warn_of_edges(const Study& found, const Notes& warnings) {
  std::map<std::string, std::vector<std::string>> series_at;  // by edge
  for (const Series& series : found.series) {
    std::set<std::string> edges;
    for (const auto& [horizon, market] : series.chosen) {
      edges.insert(market.at_edge.begin(), market.at_edge.end());
    }
    for (const std::string& edge : edges) series_at[edge].push_back(series.name);
  }
  for (const auto& [edge, names] : series_at) {
    tell(warnings,
         fmt::format("a worst market of {} lies at the edge of a range, at {}, so a wider "
                     "range may hold a worse one",
                     listed(names), edge));
  }
}

}  // namespace

void require_something_to_search(const Study& study, const std::string& name) {
  if (study.has_family()) return;
  study.markets.front().first.keys.fail(
      "", fmt::format("has nothing to search; write a number as a range, such as {{ between = "
                      "[0.2, 0.8] }}, or play {} as it is with `run`",
                      name));
}

Search saved_markets(const Study& families, const RunRequest& request) {
  const std::vector<Task> tasks = families.tasks();
  Search found = {request.candidates.value(), families.seed};
  for (SavedWork& work : open_saved_work(request.options.reuse)) {
    Inventory unsearched = inventory_of(study_with(found, families));
    for (Inventory::Entry& series : unsearched.series) series.found.clear();
    work.match(unsearched, request.options.ignore_fingerprint);
    Search offered = found;
    for (const TaskMatch& match : work.matches) {
      for (const std::size_t task : match.tasks) {
        if (!match.found) continue;
        offered.chosen[families.series[tasks[task].series].name].try_emplace(
            families.horizon(tasks[task]), 1, *match.found);
      }
    }
    // The worst market of a policy that has since been edited is no longer its worst.
    const Study study = study_with(offered, families);
    work.match(inventory_of(study), request.options.ignore_fingerprint);
    for (const auto& stale : unmatch_stale_work(study, work, request.stop()).differing) {
      const std::string& name = study.series[stale.first].name;
      offered.chosen[name] = found.chosen[name];
    }
    found = std::move(offered);
  }
  return found;
}

std::optional<Study> search_for_worst(const Study& families, Search found, Journal& journal,
                                      Simulation& simulation) {
  const RunRequest& request = simulation.request;
  const std::vector<Task> tasks = families.tasks();
  const auto name_of = [&](std::size_t task) { return families.series[tasks[task].series].name; };
  std::map<std::size_t, CandidateSearch> searches;  // by task
  for (std::size_t task = 0; task < tasks.size(); ++task) {
    const auto& family = families.point(tasks[task]).family;
    if (family && found.chosen_for(name_of(task), families.horizon(tasks[task])) == nullptr) {
      searches.try_emplace(task, found.candidates, family->ranges(), found.seed);
    }
  }
  if (!searches.empty()) {
    const Count each = CandidateSearch::trajectories_in_all(found.candidates);
    simulation.expected =
        each * std::ssize(searches) + trajectories_in(shard_ranges(families, request.shard));
    tell(request.options.on_note,
         fmt::format("searching for {} among {} candidates, with {} trajectories for each",
                     counted(std::ssize(searches), "worst market"), found.candidates, each));
  }
  for (int round = 0; round < CandidateSearch::kRounds && !searches.empty(); ++round) {
    Search chosen = {found.candidates, found.seed, true};
    for (const auto& [task, search] : searches) {
      chosen.chosen[name_of(task)][families.horizon(tasks[task])] = search.markets();
    }
    const Study study = round_study(families, round, std::move(chosen));
    if (round == 0) resume_search(journal, study, found, request);
    std::vector<BlockRange> wanted = shard_ranges(study);
    std::erase_if(wanted, [&](BlockRange range) { return !searches.contains(range.task); });
    const Store store(study, journal, std::move(wanted), round * tasks.size());
    if (!simulation.play(store)) return {};
    for (auto& [task, search] : searches) {
      const RecordLayout layout = {study.checkpoints,
                                   study.market(tasks[task]).offers(),
                                   {},
                                   study.point(tasks[task]).first.parts_of_regret()};
      search.observe(
          summarise(store.blocks(task), layout, journal.path().string() + ".curves").final_regret);
    }
  }
  for (const auto& [task, search] : searches) {
    found.chosen[name_of(task)][families.horizon(tasks[task])] = {search.markets().front()};
  }
  Study worst = study_with(std::move(found), families);
  warn_of_edges(worst, request.warnings());
  return worst;
}

}  // namespace contractlab::detail
