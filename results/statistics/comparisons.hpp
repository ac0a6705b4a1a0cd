#pragma once

// Series of one market meet the same buyers and the same instances, so they are compared in pairs.

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "contractlab/results/statistics/series_report.hpp"

namespace contractlab::detail {

// One series' mean final regret over another's in the same market, at the horizons of both.
struct Comparison {
  std::size_t above;
  std::size_t below;
  std::vector<Count> horizons = {};
  std::vector<std::optional<Ratio>> ratios = {};
};

// The final regret of each trajectory, or each instance of a family, at one horizon of a series.
using RegretReader = std::function<std::vector<double>(const SeriesReport&, std::size_t row)>;

// Those at which all of them ran, in order.
std::vector<Count> shared_horizons(std::span<const SeriesReport> peers);

// `above` and `below` are places in `series`.
Comparison compare_series(std::span<const SeriesReport> series, std::size_t above,
                          std::size_t below, const RegretReader& read);

// What series are ranked by: their final regret, or else a measure.
struct Criterion {
  std::string measure = {};
  bool highest_is_best = false;
};

// Sets the standing of each series of one market, at the longest shared horizon up to the range's
// end. They share at least one. `read` gives the criterion's values, with NaN where there is none.
void rank_series(std::span<SeriesReport> peers, const RegretReader& read, FitRange range = {},
                 const Criterion& criterion = {});

// Marks, at each horizon of the range, the rows that cannot be told from the best one there.
void mark_best_rows(std::span<SeriesReport> peers, const RegretReader& read, FitRange range,
                    const Criterion& criterion);

}  // namespace contractlab::detail
