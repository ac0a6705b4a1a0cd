#include "contractlab/results/service/worst.hpp"

#include <filesystem>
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
#include "contractlab/results/store/gaps.hpp"
#include "contractlab/results/store/replay_check.hpp"
#include "contractlab/results/store/store.hpp"

namespace contractlab::detail {
namespace {

// Any task that has no market yet gets some, so that the study can be matched with saved work.
Search filled_up(Search search, const Study& families) {
  for (const Task task : families.tasks()) {
    const auto& family = families.point(task).family;
    const Candidate middle = {0, std::vector(family ? family->ranges() : 0, 0.5)};
    search.chosen[families.series[task.series].name].try_emplace(families.horizon(task), 1, middle);
  }
  return search;
}

std::vector<double> final_regrets(const std::vector<BlockReader>& blocks, std::size_t kept_parts) {
  std::vector<double> regrets;
  std::vector<double> buffer;
  for (const BlockReader& block : blocks) {
    const BlockColumns columns = block.read(buffer);
    for (std::size_t i = 0; i < block.count(); ++i) {
      RegretParts parts = {};
      for (std::size_t part = 0; part < kept_parts; ++part) {
        parts[part] = value_at(columns.fixed[part], i);
      }
      regrets.push_back(total_of(parts));
    }
  }
  return regrets;
}

}  // namespace

void require_something_to_search(const Study& study, const std::string& name) {
  if (study.has_family()) return;
  study.markets.front().first.keys.fail(
      "", fmt::format("has nothing to search; write a number as a range, such as {{ between = "
                      "[0.2, 0.8] }}, or play {} as it is with `run`",
                      name));
}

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

WorstSearch::WorstSearch(const Study& families, const RunRequest& request, const Output& output)
    : families_(families),
      request_(request),
      journal_(output.beside(".search.journal")),
      found_{request.candidates.value(), families.seed} {
  take_saved_markets();
}

void WorstSearch::take_saved_markets() {
  const std::vector<Task> tasks = families_.tasks();
  const bool ignores_origin = request_.options.ignore_fingerprint;
  const auto study_with = [&](const Search& search) {
    return in_chosen_markets(families_, filled_up(search, families_));
  };
  for (const SavedWork& work : open_saved_work(request_.options.reuse)) {
    Inventory unsearched = inventory_of(study_with(found_));
    for (Inventory::Entry& series : unsearched.series) series.found.clear();
    Search offered = found_;
    for (const TaskMatch& match : match_tasks(work, unsearched, ignores_origin).tasks) {
      for (const std::size_t task : match.tasks) {
        if (!match.found) continue;
        offered.chosen[families_.series[tasks[task].series].name].try_emplace(
            families_.horizon(tasks[task]), 1, *match.found);
      }
    }
    // The worst market of a policy that has since been edited is no longer its worst.
    const Study study = study_with(offered);
    const Matching matching = match_tasks(work, inventory_of(study), ignores_origin);
    for (const auto& stale : replay_saved_work(study, work, matching, request_.stop()).differing) {
      const std::string& name = study.series[stale.first].name;
      offered.chosen[name] = found_.chosen[name];
    }
    found_ = std::move(offered);
  }
}

// Its seed is its own, so that no trajectory of the result has had a say in its market.
Study WorstSearch::round_study(int round, Search chosen) const {
  Study study = families_;
  study.seed = checksum(fmt::format("round {}", round), families_.seed);
  study.trajectories = CandidateSearch::trajectories_in(round, found_.candidates);
  return in_chosen_markets(std::move(study), std::move(chosen));
}

void WorstSearch::resume(const Study& first_round) {
  const RunOptions& options = request_.options;
  Identity identity = identity_of(first_round);
  const std::vector<std::pair<std::string, std::string>> effort = {
      {"seed", std::to_string(found_.seed)}, {"candidates", std::to_string(found_.candidates)}};
  std::erase_if(identity.facts, [](const auto& fact) { return fact.first == "seed"; });
  identity.facts.insert(identity.facts.begin(), effort.begin(), effort.end());

  if (!journal_.is_blank()) {
    const SavedWork saved = open_saved_work({journal_.path()}).front();
    const auto differs = first_difference(saved.identity, identity, options.ignore_fingerprint);
    if (differs && !options.force && options.reuse.empty()) {
      throw journal_.refusal(*differs, "--force starts afresh; or else ");
    }
    if (differs || !replay_saved_work(first_round, saved, same_tasks(first_round), request_.stop())
                        .differing.empty()) {
      tell(request_.warnings(),
           fmt::format("{}: the search starts afresh, since {}", journal_.path().string(),
                       differs.value_or("a policy now plays otherwise")));
      return journal_.replace(identity, [] {});
    }
  }
  journal_.resume(identity);
  if (const Count resumed = trajectories_in(journal_.ranges()); resumed > 0) {
    tell(options.on_note, fmt::format("resuming the search with {} trajectories from {}", resumed,
                                      journal_.path().string()));
  }
}

int WorstSearch::play(Simulation& simulation) {
  const std::vector<Task> tasks = families_.tasks();
  const auto name_of = [&](std::size_t task) { return families_.series[tasks[task].series].name; };
  std::map<std::size_t, CandidateSearch> searches;  // by task
  for (std::size_t task = 0; task < tasks.size(); ++task) {
    const auto& family = families_.point(tasks[task]).family;
    if (family && found_.chosen_for(name_of(task), families_.horizon(tasks[task])) == nullptr) {
      searches.try_emplace(task, found_.candidates, family->ranges(), found_.seed);
    }
  }
  if (searches.empty()) return 0;

  const Count each = CandidateSearch::trajectories_in_all(found_.candidates);
  simulation.expect(each * std::ssize(searches) +
                    trajectories_in(shard_ranges(families_, request_.shard)));
  tell(request_.options.on_note,
       fmt::format("searching for {} among {} candidates, with {} trajectories for each",
                   counted(std::ssize(searches), "worst market"), found_.candidates, each));

  for (int round = 0; round < CandidateSearch::kRounds; ++round) {
    Search chosen = {found_.candidates, found_.seed, true};
    for (const auto& [task, search] : searches) {
      chosen.chosen[name_of(task)][families_.horizon(tasks[task])] = search.markets();
    }
    const Study study = round_study(round, std::move(chosen));
    if (round == 0) resume(study);

    std::vector<BlockRange> wanted;
    wanted.reserve(searches.size());
    for (const auto& entry : searches) wanted.push_back({entry.first, 0, study.trajectories});
    const Store store(study, journal_, std::move(wanted), round * tasks.size());
    const int stop_reason = simulation.play(store);
    if (!store.lacking().empty()) return stop_reason;
    for (auto& [task, search] : searches) {
      search.observe(
          final_regrets(store.blocks(task), study.point(tasks[task]).first.parts_of_regret()));
    }
  }
  for (const auto& [task, search] : searches) {
    found_.chosen[name_of(task)][families_.horizon(tasks[task])] = {search.markets().front()};
  }
  return 0;
}

Study WorstSearch::found_study() const {
  return in_chosen_markets(families_, filled_up(found_, families_));
}

}  // namespace contractlab::detail
