#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/results/report/latex_table.hpp"
#include "contractlab/results/report/latex_text.hpp"
#include "contractlab/results/report/number_column.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

constexpr int kMostDigits = 6;

std::set<Count> horizons_of(const Report& report) {
  std::set<Count> horizons;
  for (const SeriesReport& series : report.series) {
    for (const SeriesReport::Row& row : series.rows) {
      if (report.range.holds(row.regret.horizon)) horizons.insert(row.regret.horizon);
    }
  }
  if (horizons.empty()) throw InputError("--from and --to leave no horizon for the table");
  return horizons;
}

bool is_power_of_ten(Count count) {
  while (count >= 10 && count % 10 == 0) count /= 10;
  return count == 1;
}

// In the format of another horizon, if one is given.
std::string horizon_text(Count horizon, std::optional<Count> like = {}) {
  if (!like && is_power_of_ten(horizon)) {
    return fmt::format("10^{{{}}}", std::to_string(horizon).size() - 1);
  }
  return NumberColumn({{static_cast<double>(like.value_or(horizon))}}, kMostDigits)
      .latex({static_cast<double>(horizon)});
}

const char* doubt_mark(bool doubtful) { return doubtful ? "\\rlap{\\,?}" : ""; }

std::string amount_cell(const NumberColumn& column, Amount amount) {
  return std::isfinite(amount.value) ? "$" + column.latex(amount) + "$" : "--";
}

std::string slope_cell(double value) {
  return std::isnan(value) ? "--" : fmt::format("${:.3f}$", value);
}

// ", Logit, buyer a = 2": the swept values whose keys start so.
std::string swept_words(const SeriesReport& series, const std::string& prefix) {
  std::string words;
  for (const SweptValue& value : series.swept) {
    if (!value.key.starts_with(prefix)) continue;
    words +=
        ", " + (value.is_label
                    ? latex_label(value.text)
                    : latex_text(in_words(value.key.substr(prefix.size())) + " = " + value.text));
  }
  return words;
}

// The first row of a series, under its market's heading if it is the first there.
LatexTable::Row row_of(const Report& report, const SeriesReport& series) {
  LatexTable::Row row = {series.seller_label.empty() ? latex_text(series.algorithm)
                                                     : latex_label(series.seller_label)};
  row.name += swept_words(series, "algorithm." + series.algorithm + ".");
  if (report.files.size() > 1) row.name += latex_text(" [" + report.files[series.file].label + "]");
  if (series.exceeds_offers == true) row.name += "$^!$";
  row.starts_group = &series == &report.series.front() || (&series - 1)->market != series.market;
  row.heading = latex_label(series.market_label) + swept_words(series, "market.");
  if (series.money && !report.is_all_in_money()) row.heading += ", amounts in money";
  if (row.heading.starts_with(", ")) row.heading.erase(0, 2);
  return row;
}

LatexTable exponent_table(const Report& report) {
  LatexTable table = {"", {"Seller", {"Exponent", "95\\% interval", "Without log", "Theory"}}};
  std::set<std::string> ranges;
  for (const SeriesReport& series : report.series) {
    const Exponent& fit = series.exponent;
    if (std::isnan(fit.value)) {
      table.rows.emplace_back(row_of(report, series)).cells.assign(5, "--");
      continue;
    }
    const std::string range =
        fmt::format("${}$ to ${}$", horizon_text(series.fitted_horizons.front()),
                    horizon_text(series.fitted_horizons.back()));
    ranges.insert(range);
    table.rows.emplace_back(row_of(report, series)).cells = {
        slope_cell(fit.value) + (fit.range_too_short ? "\\rlap{$^\\dagger$}" : ""),
        std::isnan(fit.low)
            ? "--"
            : fmt::format("$[{:.3f}, {:.3f}]${}", fit.low, fit.high, doubt_mark(fit.doubtful)),
        slope_cell(fit.without_log_factor), slope_cell(series.theory_exponent), range};
  }
  if (ranges.size() == 1) {
    table.subject = "Growth of regret, for $T$ from " + *ranges.begin();
  } else {
    table.head.cells.emplace_back("Fitted over $T$");
  }
  return table;
}

LatexTable regret_table(const Report& report) {
  const std::set<Count> horizons = horizons_of(report);
  std::optional<Count> format;
  if (!std::ranges::all_of(horizons, is_power_of_ten)) format = *horizons.rbegin();
  std::vector<Amount> regrets;
  std::vector<Amount> bounds;
  std::vector<bool> doubts;
  LatexTable table = {report.is_all_in_money() ? "Amounts in money" : "",
                      {"Seller", {"Horizon", "Grid", "Mean regret", "Bound"}}};
  for (const SeriesReport& series : report.series) {
    LatexTable::Row line = row_of(report, series);
    for (const SeriesReport::Row& row : series.rows) {
      if (!report.range.holds(row.regret.horizon)) continue;
      line.cells = {"$" + horizon_text(row.regret.horizon, format) + "$",
                    row.grid ? std::to_string(*row.grid) : "--"};
      table.rows.push_back(std::exchange(line, {}));
      regrets.push_back(regret_amount(series, row));
      bounds.push_back({series.shown(row.bound)});
      doubts.push_back(row.doubtful);
    }
  }
  const NumberColumn regret_column(regrets, kMostDigits);
  const NumberColumn bound_column(bounds, kMostDigits);
  for (std::size_t i = 0; i < regrets.size(); ++i) {
    table.rows[i].cells.push_back(amount_cell(regret_column, regrets[i]) + doubt_mark(doubts[i]));
    table.rows[i].cells.push_back(amount_cell(bound_column, bounds[i]));
  }
  return table;
}

void add_horizon_column(const Report& report, Count horizon, LatexTable& table) {
  std::vector<Amount> amounts;
  for (const SeriesReport& series : report.series) {
    amounts.push_back(!series.row_of(horizon) ? Amount()
                      : report.measure.empty()
                          ? regret_amount(series, series.row_at(horizon))
                          : measure_amount(series, series.row_at(horizon), report.measure));
  }
  const NumberColumn column(amounts, kMostDigits);
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    std::string& text = table.rows[i].cells.emplace_back(amount_cell(column, amounts[i]));
    if (text == "--") continue;
    const SeriesReport::Row& row = report.series[i].row_at(horizon);
    const MeasureSummary* measure = report.series[i].measure_at(row, report.measure);
    if (row.is_among_best) text = fmt::format("\\textbf{{\\boldmath{}}}", text);
    text += doubt_mark(measure != nullptr ? measure->doubtful : row.doubtful);
  }
}

std::string with_comments(const Report& report, std::string comments, const std::string& tables) {
  for (const std::string& line : advice_on(report)) comments += fmt::format("% {}\n", line);
  return fmt::format(
      "% Needs \\usepackage{{booktabs}}. Each mean has the half-width of its 95% interval, and a\n"
      "% question mark if that is doubtful. {}{}{}",
      comments, latex_definitions(tables), tables);
}

}  // namespace

std::string report_as_latex(const Report& report, double width) {
  std::string notes = "A dagger marks a range of horizons that is too short.\n";
  for (const SeriesReport& series : report.series) {
    if (!series.is_exact) {
      notes += fmt::format("% {}: {} engine\n", latex_text(series.name), latex_text(series.engine));
    }
    if (series.exponent.note.empty()) continue;
    notes += fmt::format("% {}: {}\n", latex_text(series.name), series.exponent.note);
  }
  return with_comments(report, notes,
                       exponent_table(report).typeset(width) + regret_table(report).typeset(width));
}

std::string report_as_wide_latex(const Report& report, double width) {
  const bool is_amount = report.measure.empty() || report.measure == kSimpleRegret;
  LatexTable table = {latex_text(fmt::format(
                          "Mean {}{}", report.measure.empty() ? "regret" : in_words(report.measure),
                          is_amount && report.is_all_in_money() ? ", in money" : "")),
                      {"Seller"}};
  for (const SeriesReport& series : report.series) table.rows.push_back(row_of(report, series));
  for (const Count horizon : horizons_of(report)) {
    table.head.cells.push_back(fmt::format("$T = {}$", horizon_text(horizon)));
    add_horizon_column(report, horizon, table);
  }
  return with_comments(report,
                       report.has_best
                           ? "Bold marks the best, and those that cannot be told from it.\n"
                           : "Give --best highest or --best lowest to set the best in bold.\n",
                       table.typeset(width));
}

}  // namespace contractlab::detail
