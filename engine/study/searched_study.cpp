#include "contractlab/engine/study/searched_study.hpp"

#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/study/family.hpp"
#include "contractlab/engine/study/study_market.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

StudyMarket among(const StudyMarket& point, const std::vector<Candidate>& candidates,
                  Count horizon) {
  StudyMarket market = {point.first, point.description, point.swept, point.label, point.own_label};
  market.horizon = horizon;
  if (!point.family) return market;
  market.family = point.family->among(candidates);
  blaming_horizon(horizon, [&] { market.first = market.family->make(0); });
  return market;
}

void choose_round(Study& study, const Search& search) {
  study.checkpoints = 1;  // a search compares only final regrets
  for (Series& series : study.series) {
    for (const Count horizon : series.horizons) {
      const std::vector<Candidate>* chosen = search.chosen_for(series.name, horizon);
      if (chosen == nullptr) continue;
      series.chosen.emplace(horizon,
                            among(study.markets[series.market].at(horizon), *chosen, horizon));
      study.repeats = study.trajectories / std::ssize(*chosen);
    }
  }
}

std::vector<std::string> ranges_at_edge(const Family& found, const Candidate& candidate) {
  constexpr double kEdge = 0.02;  // of a range
  std::vector<std::string> keys;
  const std::vector<DrawnValue> values = found.draws(0).ranges;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double share = candidate.shares[i];
    if (share >= kEdge && share <= 1 - kEdge) continue;
    keys.push_back(
        fmt::format("the {} end of {}", share < kEdge ? "low" : "high", printable(values[i].key)));
  }
  return keys;
}

void choose_found(Study& study, const Search& search) {
  for (Series& series : study.series) {
    for (const Count horizon : series.horizons) {
      const std::vector<Candidate>* chosen = search.chosen_for(series.name, horizon);
      if (chosen == nullptr) {
        series.keys.fail(
            "", "its worst market was not searched for at the horizon " + human_count(horizon));
      }
      StudyMarket found = among(study.markets[series.market].at(horizon), *chosen, horizon);
      if (found.family) found.at_edge = ranges_at_edge(*found.family, chosen->front());
      found.family = nullptr;
      series.chosen.emplace(horizon, std::move(found));
    }
  }
  study.repeats = 1;
  // So no report or reuse can take them for the families themselves.
  for (StudyMarket& market : study.markets) {
    market.description = fmt::format("the worst of {}, from {} candidates and the seed {}",
                                     market.description, search.candidates, search.seed);
    market.family = nullptr;
    market.by_horizon.clear();
  }
}

}  // namespace

Study in_chosen_markets(Study study, Search search) {
  search.is_round ? choose_round(study, search) : choose_found(study, search);
  study.search = std::move(search);
  return study;
}

}  // namespace contractlab::detail
