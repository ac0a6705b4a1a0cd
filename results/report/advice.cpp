#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/results/report/report_formats.hpp"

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

bool lies_at_an_edge(const SeriesReport& series) {
  return std::ranges::count(series.found_at_edge, "") < std::ssize(series.found_at_edge);
}

// A share of the best means nothing in an instance whose optimum is nothing.
std::optional<std::string> coverage_of_share(const Report& report, const SeriesReport& series) {
  const Count trajectories = report.files[series.file].trajectories;
  const auto with_measure = [&](const SeriesReport::Row& row, std::string_view name) {
    const MeasureSummary* measure = series.measure_at(row, name);
    return measure == nullptr ? 0 : measure->trajectories;
  };
  for (const SeriesReport::Row& row : series.rows) {
    const Count covered = with_measure(row, kShareOfBest);
    if (covered == with_measure(row, kMostOffersMeasure)) continue;
    if (!series.is_family()) return "There is no share_of_best, since the optimum is not above 0.";
    return fmt::format(
        "share_of_best covers {} of the {} instances, since the optimum of the others is not above "
        "0.",
        covered * *series.instances / trajectories, *series.instances);
  }
  return {};
}

// Whether some of its trajectories have none of the measures that every engine takes.
bool lacks_measures(const Report& report, const SeriesReport& series) {
  return std::ranges::any_of(series.rows, [&](const SeriesReport::Row& row) {
    const MeasureSummary* measure = series.measure_at(row, kMostOffersMeasure);
    return measure == nullptr || measure->trajectories < report.files[series.file].trajectories;
  });
}

}  // namespace

std::vector<std::string> advice_on(const Report& report) {
  std::vector<std::string> lines;
  const auto say = [&](const std::string& line) {
    if (std::ranges::count(lines, line) == 0) lines.push_back(line);
  };
  const auto say_if = [&](auto holds, const char* line) {
    if (std::ranges::any_of(report.series, holds)) say(line);
  };
  say_if([](const SeriesReport& series) { return !series.found.empty(); },
         "Each regret is from fresh trajectories in the worst market that was found for its seller "
         "and horizon, so it is a lower bound on the worst case in that family. `report --details` "
         "lists the markets.");
  say_if(
      lies_at_an_edge,
      "A worst market lies at the edge of a range, so a wider range may hold a worse one. `report "
      "--details` names the range.");
  say_if([](const SeriesReport& series) { return series.exceeds_offers == true; },
         "! marks a series that offered more contracts than the market allows (exceeds_offers). It "
         "has no rank, unless it is TLVO, which does so by design.");
  say_if(&SeriesReport::has_stock,
         "With a limited stock, regret and share_of_best are against the fluid bound. No seller "
         "reaches that bound where the stock binds, not even the clairvoyant.");
  say_if([](const SeriesReport& series) { return series.optimum < -kOptimumAccuracy; },
         "An optimum is negative: every menu loses money there, and regret is against the one that "
         "loses least.");
  for (const SeriesReport& series : report.series) {
    if (const auto line = coverage_of_share(report, series)) say(*line);
  }
  for (const SeriesReport& one : report.series) {
    if (!one.theory_note.empty()) say("No bound is shown, since " + one.theory_note + ".");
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
    say("This result was pooled under --ignore-fingerprint, so it cannot be reproduced to the "
        "bit.");
  }
  return lines;
}

}  // namespace contractlab::detail
