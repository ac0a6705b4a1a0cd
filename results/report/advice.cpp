#include "contractlab/results/report/advice.hpp"

#include <algorithm>
#include <utility>

#include "contractlab/engine/environment/measures.hpp"

namespace contractlab::detail {
namespace {

bool has_doubtful_interval(const SeriesReport& series) {
  return series.exponent.doubtful || std::ranges::any_of(series.rows, &SeriesReport::Row::doubtful);
}

// The grid changes with the horizon, and the means scatter about the line by more than chance.
bool is_wide_from_sawtooth(const SeriesReport& series) {
  const Exponent& fit = series.exponent;
  return !series.is_family() && series.found.empty() &&
         series.rows.front().grid != series.rows.back().grid && fit.high - fit.value > 0.01 &&
         !(fit.least_squares_error < 2 * fit.monte_carlo_error);
}

// Whether some of its trajectories have none of the measures that every engine takes.
bool lacks_measures(const Report& report, const SeriesReport& series) {
  return std::ranges::any_of(series.rows, [&](const SeriesReport::Row& row) {
    const MeasureSummary* measure = series.measure_at(row, std::string(kMostOffersMeasure));
    return measure == nullptr || measure->trajectories < report.files[series.file].trajectories;
  });
}

}  // namespace

std::vector<std::string> advice_on(const Report& report) {
  std::vector<std::string> lines;
  const auto say_if = [&](auto holds, const char* line) {
    if (std::ranges::any_of(report.series, holds)) lines.emplace_back(line);
  };
  say_if([](const SeriesReport& series) { return !series.found.empty(); },
         "Each regret is from fresh trajectories in the worst market that was found for its seller "
         "and horizon, so it is a lower bound on the worst case in that family. `report --details` "
         "lists the markets.");
  say_if([](const SeriesReport& series) { return series.exceeds_offers == true; },
         "! marks a series that offered more contracts than the market allows (exceeds_offers), as "
         "TLVO does by "
         "design.");
  for (const SeriesReport& series : report.series) {
    if (series.theory_note.empty()) continue;
    std::string line = "No bound is shown, since " + series.theory_note + ".";
    if (std::ranges::count(lines, line) == 0) lines.push_back(std::move(line));
  }
  say_if(
      [](const SeriesReport& series) {
        return !series.restart.empty() && series.theory_note.empty();
      },
      "No bound is shown for a seller who restarts, since the theorems are for one who does not.");
  say_if(has_doubtful_interval, std::ranges::any_of(report.series, &SeriesReport::is_family)
                                    ? "A doubtful interval rests on a few instances, and may be "
                                      "too narrow: run more instances."
                                    : "A doubtful interval may have missed a rare, large loss: run "
                                      "more trajectories, or a family.");
  say_if(is_wide_from_sawtooth,
         "One market's sawtooth widens the exponent's interval; a family of markets (`between`) "
         "cures that.");
  say_if(&SeriesReport::is_family,
         "`worst` here is of the largest random instance, which grows with their number and holds "
         "trajectory noise. `contractlab worst` searches for the worst case.");
  say_if([](const SeriesReport& series) { return !series.is_exact; },
         "The probe engine's means are unbiased, but it widens quantiles and the worst instance a "
         "little.");
  say_if(
      [&](const SeriesReport& series) { return lacks_measures(report, series); },
      "Trajectories from before release 0.3 lack the measures (share_of_best, simple_regret, "
      "most_offers and menu_changes), so a measure's mean leaves them out. A fresh run has them.");
  if (std::ranges::any_of(report.files, &FileReport::is_pooled)) {
    lines.emplace_back(
        "This result was pooled under --ignore-fingerprint, so it cannot be reproduced to the "
        "bit.");
  }
  return lines;
}

}  // namespace contractlab::detail
