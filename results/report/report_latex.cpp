#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/results/report/latex_cells.hpp"
#include "contractlab/results/report/latex_text.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

double radius_of(const SeriesReport::Row& row) { return row.interval.high - row.regret.mean; }

// The digits of each column, which are the same all the way down.
struct Digits {
  explicit Digits(const Report& report) {
    std::vector<int> needed;  // for two digits of an interval's half-width
    for (const SeriesReport& series : report.series) {
      has_money |= series.money.has_value();
      if (!series.fitted_horizons.empty()) {
        ranges_are_powers &= is_power_of_ten(series.fitted_horizons.front()) &&
                             is_power_of_ten(series.fitted_horizons.back());
      }
      for (const SeriesReport::Row& row : series.rows) {
        if (!report.range.holds(row.regret.horizon)) continue;
        horizons_are_powers &= is_power_of_ten(row.regret.horizon);
        if (radius_of(row) > 0) {
          needed.push_back(decade_of(row.regret.mean, 2) - decade_of(radius_of(row), 1) + 1);
        }
      }
    }
    std::ranges::sort(needed);
    if (!needed.empty()) regret = std::clamp(needed[needed.size() / 2], 2, 4);
  }

  bool ranges_are_powers = true;
  bool horizons_are_powers = true;
  bool has_money = false;  // which has a column of its own
  int regret = 2;          // decimals
};

std::string range_cell(const std::vector<Count>& fitted, bool as_powers) {
  if (fitted.empty()) return "--";
  return fmt::format("${}$ to ${}$", horizon_text(fitted.front(), as_powers),
                     horizon_text(fitted.back(), as_powers));
}

std::string name_cell(const SeriesReport& series) {
  return marked_name(series,
                     series.name.substr(std::min(series.name.size(), series.algorithm.size())));
}

std::string slope_cell(double value) {
  return std::isnan(value) ? "--" : fmt::format("${:.3f}$", value);
}

template <typename RowsOf>
std::string tabular(const Report& report, const char* columns, const std::string& heading,
                    RowsOf rows_of) {
  std::string table =
      fmt::format("\\begin{{tabular}}{{{}}}\n\\toprule\n{} \\\\\n", columns, heading);
  const Digits digits(report);
  for (const auto peers : report.by_market()) {
    table += "\\midrule\n";
    for (const SeriesReport& series : peers) table += rows_of(series, report.range, digits);
  }
  return table + "\\bottomrule\n\\end{tabular}\n";
}

std::string exponent_row(const SeriesReport& series, FitRange /*range*/, const Digits& digits) {
  const Exponent& fit = series.exponent;
  return fmt::format("{} & {}{} & {} & {} & {} & {} \\\\\n", name_cell(series),
                     slope_cell(fit.value), fit.range_too_short ? "\\rlap{$^\\dagger$}" : "",
                     std::isnan(fit.low) ? "--"
                                         : fmt::format("$[{:.3f}, {:.3f}]${}", fit.low, fit.high,
                                                       doubt_mark(fit.doubtful)),
                     slope_cell(fit.without_log_factor), slope_cell(series.theory_exponent),
                     range_cell(series.fitted_horizons, digits.ranges_are_powers));
}

std::string regret_rows(const SeriesReport& series, FitRange range, const Digits& digits) {
  std::string rows;
  for (const SeriesReport::Row& row : series.rows) {
    if (!range.holds(row.regret.horizon)) continue;
    const std::string money = scientific_cell(series.in_money(row.regret.mean),
                                              series.in_money(radius_of(row)), digits.regret);
    rows += fmt::format(
        "{} & ${}$ & {} & {}{} & {}{} \\\\\n", rows.empty() ? name_cell(series) : "",
        horizon_text(row.regret.horizon, digits.horizons_are_powers),
        row.grid ? std::to_string(*row.grid) : "--",
        scientific_cell(row.regret.mean, radius_of(row), digits.regret), doubt_mark(row.doubtful),
        math(scientific(row.bound, 2)), digits.has_money ? " & " + money : "");
  }
  return rows;
}

}  // namespace

std::string report_as_latex(const Report& report) {
  std::string notes;
  for (const SeriesReport& series : report.series) {
    if (!series.is_exact) {
      notes += fmt::format("% {}: {} engine\n", latex_text(series.name), latex_text(series.engine));
    }
    if (series.exponent.note.empty()) continue;
    notes += fmt::format("% {}: {}\n", latex_text(series.name), series.exponent.note);
  }
  notes += advice_as_comments(report);
  const bool has_money = Digits(report).has_money;
  const std::string tables = fmt::format(
      "{}\n\\bigskip\n\n{}",
      tabular(report, "lrrrrr",
              "Series & Exponent & 95\\% interval & Without log & Theory & Fitted over $T$",
              exponent_row),
      tabular(report, has_money ? "lrrrrr" : "lrrrr",
              fmt::format("Series & $T$ & $n$ & Mean regret (95\\%) & Bound{}",
                          has_money ? " & Regret in money" : ""),
              regret_rows));
  return fmt::format(
      "% Needs \\usepackage{{booktabs}}. A dagger marks a range of horizons that is too short,\n% "
      "and a question mark an interval that is doubtful.\n"
      "{}{}{}",
      notes, latex_definitions(tables), tables);
}

}  // namespace contractlab::detail
