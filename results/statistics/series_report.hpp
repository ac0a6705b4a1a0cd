#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/results/statistics/exponent.hpp"
#include "contractlab/results/statistics/measure_summary.hpp"

namespace contractlab::detail {

// The horizons of the fits.
struct FitRange {
  double from = 0;
  double to = std::numeric_limits<double>::infinity();

  bool holds(Count horizon) const {
    return static_cast<double>(horizon) >= from && static_cast<double>(horizon) <= to;
  }
};

// Numbers that do not apply are kMissing, or none.
struct SeriesReport {
  struct Row {
    FinalRegret regret;
    Interval interval;
    std::optional<Count> grid;
    std::optional<Count> phases;
    double bound;
    bool doubtful;  // the interval cannot be trusted
    double local_slope = kMissing;
    Interval local_interval = {kMissing, kMissing};
    double worst = kMissing;  // the largest instance mean of a family
    std::optional<Count> worst_instance = {};
    std::vector<MeasureSummary> measures = {};  // in the order of `measure_names`
    bool is_among_best = false;                 // of its market here, if that was asked

    // The regret can never pass T, so such a bound says nothing.
    bool bound_is_vacuous() const { return bound > static_cast<double>(regret.horizon); }
  };

  // Among the series of its market, at the longest horizon that they share.
  struct Standing {
    std::optional<int> rank = 1;  // none for one who offers more than the market allows
    Count horizon = 0;
    bool tied_with_best = true;  // the data cannot tell it from the series of rank 1
    std::optional<Ratio> to_best = {};
  };

  std::string name;
  std::string algorithm;
  std::string kind;
  std::string engine;
  std::size_t market = 0;
  double optimum = 0;
  double theory_exponent = kMissing;
  double stated_exponent = kMissing;
  std::vector<Row> rows = {};
  bool is_exact = true;                // else only its means are, and its spreads are a little wide
  std::vector<SweptValue> swept = {};  // in a report: the market's values, then the algorithm's
  std::string label = {};              // the algorithm's, as in its name
  std::optional<Count> instances = {};
  std::vector<Count> fitted_horizons = {};
  Exponent exponent = {};
  Exponent worst_exponent = {};
  Standing standing = {};
  std::size_t file = 0;  // among a report's
  std::string name_in_file = {};
  std::vector<std::string> measure_names = {};
  std::optional<bool> exceeds_offers = {};      // unknown where trajectories have no measures
  std::optional<double> money = {};             // what a regret of 1 stands for
  std::string theory_note = {};                 // why its market has no bound
  std::string seller_label = {};                // the study's `label`, if it gives one
  std::vector<Count> restart = {};              // by row, the buyers between two restarts
  std::vector<std::string> found = {};          // by row, the keys of its worst [market], as TOML
  std::vector<std::string> found_at_edge = {};  // by row, the ends of ranges at which that lies
  std::size_t parts = kParts;                   // of regret
  std::string market_label = {};                // the key `label` of its market

  bool has_stock() const { return parts == kPartsWithStock; }

  std::optional<std::size_t> row_of(Count horizon) const {
    const auto row = std::ranges::lower_bound(rows, horizon, {},
                                              [](const Row& one) { return one.regret.horizon; });
    if (row == rows.end() || row->regret.horizon != horizon) return {};
    return row - rows.begin();
  }
  const Row& row_at(Count horizon) const { return rows[row_of(horizon).value()]; }
  // Null if no trajectory has it there.
  const MeasureSummary* measure_at(const Row& row, std::string_view measure) const {
    const std::size_t i = std::ranges::find(measure_names, measure) - measure_names.begin();
    return i < row.measures.size() && row.measures[i].trajectories > 0 ? &row.measures[i] : nullptr;
  }
  // For a table: in money, where the market is.
  double shown(double amount) const { return amount * money.value_or(1); }
  // TLVO offers its whole grid by design.
  bool breaks_the_rules() const { return exceeds_offers == true && kind != "tlvo"; }

  bool is_family() const { return instances.has_value(); }
};

}  // namespace contractlab::detail
