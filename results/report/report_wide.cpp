// The table that papers print: a row for each seller, and a column for each horizon.

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include <fmt/format.h>

#include "contractlab/results/report/latex_cells.hpp"
#include "contractlab/results/report/latex_text.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

// To the second digit of the half-width, but to no more than five of the mean.
std::string estimate_cell(double mean, double radius) {
  constexpr int kMostDigits = 5;
  const bool has_radius = radius > 1e-9 * std::abs(mean);
  const double size = std::max(std::abs(mean), has_radius ? radius : 0);
  if (size == 0) return "$0$";
  const int decade = decade_of(size, 2);
  const int digits = has_radius ? std::clamp(decade - decade_of(radius, 1) + 2, 2, kMostDigits) : 3;
  if (decade < -3 || decade >= kMostDigits) {
    return scientific_cell(mean, has_radius ? radius : kMissing, std::min(digits - 1, 2));
  }
  const int decimals = std::max(0, digits - 1 - decade);
  if (!has_radius) return fmt::format("${:.{}f}$", mean, decimals);
  return fmt::format("${0:.{2}f} \\pm {1:.{2}f}$", mean,
                     std::max(radius, std::pow(10.0, -decimals)), decimals);
}

class WideTable {
 public:
  explicit WideTable(const Report& report) : report_(report) {
    for (const SeriesReport& series : report.series) {
      is_in_money_ &= series.money.has_value();
      for (const SeriesReport::Row& row : series.rows) {
        if (report.range.holds(row.regret.horizon)) horizons_.insert(row.regret.horizon);
      }
    }
    if (horizons_.empty()) throw InputError("--from and --to leave no horizon for the table");
  }

  std::string tabular() const {
    std::string table = fmt::format(
        "\\begin{{tabular}}{{l{}}}\n\\toprule\n & \\multicolumn{{{}}}{{c}}{{{}}} \\\\\n"
        "\\cmidrule(l){{2-{}}}\nSeller",
        std::string(horizons_.size(), 'r'), horizons_.size(), subject(), horizons_.size() + 1);
    for (const Count horizon : horizons_) {
      const bool as_power = horizon >= 100 && is_power_of_ten(horizon);
      const bool in_full = horizon < 100'000 && !as_power;
      table += fmt::format(" & $T = {}$",
                           in_full ? std::to_string(horizon) : horizon_text(horizon, as_power));
    }
    table += " \\\\\n";
    for (const auto peers : report_.by_market()) {
      table += "\\midrule\n";
      if (const std::string& market = report_.markets[peers.front().market]; !market.empty()) {
        table += fmt::format("\\multicolumn{{{}}}{{l}}{{\\itshape{}}} \\\\\n", horizons_.size() + 1,
                             latex_text(market));
      }
      for (const SeriesReport& series : peers) table += row_of(series);
    }
    return table + "\\bottomrule\n\\end{tabular}\n";
  }

 private:
  std::string subject() const {
    if (!report_.measure.empty()) return "Mean " + latex_text(report_.measure);
    return is_in_money_ ? "Mean regret, in money" : "Mean regret";
  }

  std::string cell(const SeriesReport& series, const SeriesReport::Row& row) const {
    const double unit = is_in_money_ ? *series.money : 1;
    const MeasureSummary regret = {
        unit * row.regret.mean, {unit * row.interval.low, unit * row.interval.high}, row.doubtful};
    const MeasureSummary* shown =
        report_.measure.empty() ? &regret : series.measure_at(row, report_.measure);
    if (shown == nullptr) return "--";
    const std::string estimate = estimate_cell(shown->mean, shown->interval.high - shown->mean);
    return (row.is_among_best ? "\\textbf{\\boldmath" + estimate + "}" : estimate) +
           doubt_mark(shown->doubtful);
  }

  std::string row_of(const SeriesReport& series) const {
    std::string line = marked_name(series, report_.qualifiers(series));
    auto row = series.rows.begin();
    for (const Count horizon : horizons_) {
      while (row != series.rows.end() && row->regret.horizon < horizon) ++row;
      const bool ran = row != series.rows.end() && row->regret.horizon == horizon;
      line += " & " + (ran ? cell(series, *row) : "--");
    }
    return line + " \\\\\n";
  }

  const Report& report_;
  std::set<Count> horizons_;
  bool is_in_money_ = true;
};

}  // namespace

std::string report_as_wide_latex(const Report& report) {
  const std::string table = WideTable(report).tabular();
  return fmt::format(
      "% Needs \\usepackage{{booktabs}}. Each mean has the half-width of its 95% interval, and a\n"
      "% question mark if that is doubtful. {}\n{}{}{}",
      report.has_best ? "Bold marks the best, and those that cannot be told from it."
                      : "Give --best highest or --best lowest to set the best in bold.",
      advice_as_comments(report), latex_definitions(table), table);
}

}  // namespace contractlab::detail
