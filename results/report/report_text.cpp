#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

using TableRows = std::vector<std::vector<std::string>>;

std::string count_or_dash(std::optional<Count> count) {
  return count ? std::to_string(*count) : "-";
}

// What follows the name of a series that offered more than its market allows.
const char* offers_mark(const SeriesReport& series) {
  return series.exceeds_offers == true ? " !" : "";
}

std::string regret_table(const SeriesReport& series) {
  using Row = SeriesReport::Row;
  const bool is_family = series.is_family();
  const auto regret = [&](const Row& row) { return regret_amount(series, row); };
  const auto top = [&](const Row& row) {
    return Amount{series.shown(is_family ? row.worst : row.bound)};
  };
  const auto regrets = NumberColumn::of(series.rows, regret);
  const auto tops = NumberColumn::of(series.rows, top);
  const int decimals = is_family ? 3 : 2;
  TableRows rows = {{"horizon", "grid", "phases", series.money ? "regret in money" : "mean regret",
                     "+- 95% ", "local slope", "+- 95%", is_family ? "worst" : "bound",
                     is_family ? "instance" : ""}};
  for (const Row& row : series.rows) {
    const char* mark = row.bound_is_vacuous() ? "*" : "";
    rows.push_back({human_count(row.regret.horizon), count_or_dash(row.grid),
                    count_or_dash(row.phases), regrets.text(regret(row).value),
                    regrets.radius_text(regret(row)) + (row.doubtful ? "?" : " "),
                    human_decimal(row.local_slope, decimals),
                    human_decimal(row.local_interval.high - row.local_slope, decimals),
                    tops.text(top(row).value),
                    is_family ? count_or_dash(row.worst_instance) : mark});
  }
  const bool doubtful = std::ranges::any_of(series.rows, &Row::doubtful);
  const bool vacuous = std::ranges::any_of(series.rows, &Row::bound_is_vacuous);
  return text_table(rows) + (doubtful ? "  ? The interval is doubtful.\n" : "") +
         (vacuous ? "  * The bound is above T, so it says nothing.\n" : "");
}

std::string measure_table(const SeriesReport& series) {
  if (series.measure_names.empty()) return "";
  TableRows rows = {{"horizon"}};
  for (const SeriesReport::Row& row : series.rows) {
    rows.push_back({human_count(row.regret.horizon)});
  }
  for (std::size_t i = 0; i < series.measure_names.size(); ++i) {
    const std::string& name = series.measure_names[i];
    const auto amount_of = [&](const auto& row) { return measure_amount(series, row, name); };
    const auto column = NumberColumn::of(series.rows, amount_of);
    const char* unit = series.money && name == kSimpleRegret ? " in money" : "";
    rows[0].insert(rows[0].end(), {printable(in_words(name)) + unit, "+- 95% "});
    for (auto line = rows.begin(); const SeriesReport::Row& row : series.rows) {
      (++line)->push_back(column.text(amount_of(row).value));
      line->push_back(column.radius_text(amount_of(row)) + (row.measures[i].doubtful ? "?" : " "));
    }
  }
  return text_table(rows);
}

std::string exponent_lines(const SeriesReport& series) {
  const Exponent& fit = series.exponent;
  TableRows rows;
  if (!std::isnan(fit.value)) {
    rows.push_back(
        {"exponent",
         fmt::format("{:.3f}, 95% interval {} to {}{}, over {} to {}", fit.value,
                     human_decimal(fit.low, 3), human_decimal(fit.high, 3),
                     fit.doubtful ? " (doubtful)" : "", human_count(series.fitted_horizons.front()),
                     human_count(series.fitted_horizons.back()))});
    rows.push_back({"Monte Carlo error", human_number(fit.monte_carlo_error, 2)});
  }
  if (!std::isnan(series.worst_exponent.value)) {
    rows.push_back({"exponent of the worst", human_decimal(series.worst_exponent.value, 3)});
  }
  if (!std::isnan(fit.without_log_factor)) {
    rows.push_back({"without the log factor", human_decimal(fit.without_log_factor, 3)});
  }
  if (!std::isnan(series.theory_exponent)) {
    rows.push_back({"theory", human_decimal(series.theory_exponent, 3)});
    if (series.stated_exponent != series.theory_exponent) {
      rows.back().back() += fmt::format(" (the paper states {:.3f})", series.stated_exponent);
    }
  }
  std::vector<std::string> parts;
  for (std::size_t part = 0; part < series.parts; ++part) {
    if (!std::isnan(fit.parts[part])) {
      parts.push_back(fmt::format("{} {:.3f}", in_words(kPartNames[part]), fit.parts[part]));
    }
  }
  if (!parts.empty()) {
    rows.push_back({"slopes of the parts", fmt::format("{}", fmt::join(parts, ", "))});
  }
  if (!fit.note.empty()) rows.push_back({"note", fit.note});
  return text_table(rows, 2);
}

void add_ratio_cells(const std::optional<Ratio>& ratio, std::vector<std::string>& row) {
  row.push_back(ratio ? human_number(ratio->value, 4) : "-");
  row.push_back(ratio && ratio->interval
                    ? fmt::format("{:.4g} to {:.4g}{}", ratio->interval->low, ratio->interval->high,
                                  ratio->doubtful ? "?" : " ")
                    : "- ");
}

std::string ratio_table(const Report& report, std::size_t market) {
  constexpr std::size_t kMostShown = 28;  // the pairs of eight series; JSON has them all
  TableRows rows = {{"ratio of final regrets", "horizon", "ratio", "95% interval "}};
  const auto marked_name = [&](std::size_t index) {
    return report.short_name(report.series[index]) + offers_mark(report.series[index]);
  };
  for (const Comparison& pair : report.comparisons) {
    if (report.series[pair.above].market != market) continue;
    rows.push_back({marked_name(pair.above) + " / " + marked_name(pair.below),
                    human_count(pair.horizons.back())});
    add_ratio_cells(pair.ratios.back(), rows.back());
  }
  return rows.size() <= 1 + kMostShown ? "\n" + text_table(rows, 1) : "";
}

std::string rank_table(const Report& report, std::span<const SeriesReport> peers) {
  std::vector<const SeriesReport*> ranked;
  for (const SeriesReport& series : peers) ranked.push_back(&series);
  std::ranges::stable_sort(ranked, {}, [](const SeriesReport* series) {
    return series->standing.rank.value_or(std::numeric_limits<int>::max());
  });
  TableRows rows = {{"rank", "at " + human_count(peers.front().standing.horizon),
                     "ratio to the best", "95% interval "}};
  for (const SeriesReport* series : ranked) {
    const SeriesReport::Standing& standing = series->standing;
    rows.push_back({rank_text(*series), report.short_name(*series) + offers_mark(*series)});
    if (series == ranked.front()) continue;
    add_ratio_cells(standing.to_best, rows.back());
    if (standing.tied_with_best) rows.back().emplace_back("cannot be told from the best");
  }
  return "\n" + text_table(rows, 2);
}

std::string optimum_words(const SeriesReport& series) {
  if (series.has_stock()) return "against the fluid bound";
  if (std::isnan(series.optimum)) return "an optimum for each horizon";
  return fmt::format("{}{}optimum {:.9g}{}", series.optimum < -kOptimumAccuracy ? "negative " : "",
                     series.is_family() ? "mean " : "", series.shown(series.optimum),
                     series.money ? " in money" : "");
}

std::string found_tables(const SeriesReport& series) {
  std::string text;
  for (std::size_t row = 0; row < series.found.size(); ++row) {
    const std::string edge = row < series.found_at_edge.size() ? series.found_at_edge[row] : "";
    text += fmt::format("\n[market]  # the worst found at T = {}{}\n{}",
                        human_count(series.rows.at(row).regret.horizon),
                        edge.empty() ? "" : ", at " + edge, series.found[row]);
  }
  return text;
}

std::string market_section(const Report& report, std::span<const SeriesReport> peers) {
  const std::size_t market = peers.front().market;
  const std::string& label = report.markets[market];
  std::string text = label.empty() ? "" : fmt::format("\n=== {} ===\n", label);
  for (const SeriesReport& series : peers) {
    text += fmt::format("\n{}: {} engine, {}\n{}{}{}", series.name + offers_mark(series),
                        series.engine, optimum_words(series), regret_table(series),
                        exponent_lines(series), measure_table(series));
    text += found_tables(series);
  }
  return peers.size() > 1 ? text + ratio_table(report, market) + rank_table(report, peers) : text;
}

}  // namespace

std::string report_heading(const Report& report) {
  std::string text;
  for (const FileReport& file : report.files) {
    text += fmt::format("{} {}, {} trajector{}{} for each series and horizon\n",
                        report.files.size() > 1 ? file.label + ": seed" : "Seed", file.seed,
                        file.trajectories, file.trajectories == 1 ? "y" : "ies",
                        file.instances ? " in " + counted(*file.instances, "instance") : "");
  }
  return text;
}

std::string report_as_text(const Report& report) {
  std::string text = report_heading(report);
  for (const auto peers : report.by_market()) text += market_section(report, peers);
  const std::vector<std::string> advice = advice_on(report);
  return advice.empty() ? text : fmt::format("{}\n{}\n", text, fmt::join(advice, "\n"));
}

}  // namespace contractlab::detail
