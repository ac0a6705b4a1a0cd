#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/report/advice.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

using TableRows = std::vector<std::vector<std::string>>;

std::string count_or_dash(std::optional<Count> count) {
  return count ? std::to_string(*count) : "-";
}

std::string regret_table(const SeriesReport& series) {
  TableRows rows = {
      {"horizon", "grid", "phases", "mean regret", "+- 95% ", "local slope", "+- 95%"}};
  if (series.is_family()) {
    rows[0].insert(rows[0].end(), {"worst", "instance"});
  } else {
    rows[0].emplace_back("bound ");
  }
  if (series.money) rows[0].insert(rows[0].end(), {"regret in money", "+- 95%"});
  for (const SeriesReport::Row& row : series.rows) {
    rows.push_back(
        {human_count(row.regret.horizon), count_or_dash(row.grid), count_or_dash(row.phases),
         human_number(row.regret.mean),
         human_number(row.interval.high - row.regret.mean, 2) + (row.doubtful ? "?" : " "),
         human_decimal(row.local_slope, series.is_family() ? 3 : 2),
         human_decimal(row.local_interval.high - row.local_slope, series.is_family() ? 3 : 2)});
    if (series.is_family()) {
      rows.back().insert(rows.back().end(),
                         {human_number(row.worst), count_or_dash(row.worst_instance)});
    } else {
      rows.back().push_back(human_number(row.bound, 3) + (row.bound_is_vacuous() ? "*" : " "));
    }
    if (!series.money) continue;
    rows.back().push_back(human_amount(series.in_money(row.regret.mean)));
    rows.back().push_back(human_amount(series.in_money(row.interval.high - row.regret.mean)));
  }
  const bool doubtful = std::ranges::any_of(series.rows, &SeriesReport::Row::doubtful);
  const bool vacuous = std::ranges::any_of(series.rows, &SeriesReport::Row::bound_is_vacuous);
  return text_table(rows) + (doubtful ? "  ? The interval is doubtful.\n" : "") +
         (vacuous ? "  * The bound is above T, so it says nothing.\n" : "");
}

std::string measure_table(const SeriesReport& series) {
  if (series.measure_names.empty()) return "";
  TableRows rows = {{"horizon"}};
  for (const std::string& name : series.measure_names) {
    rows[0].insert(rows[0].end(), {printable(name), "+- 95% "});
  }
  for (const SeriesReport::Row& row : series.rows) {
    rows.push_back({human_count(row.regret.horizon)});
    for (const MeasureSummary& measure : row.measures) {
      rows.back().push_back(human_number(measure.mean));
      rows.back().push_back(human_number(measure.interval.high - measure.mean, 2) +
                            (measure.doubtful ? "?" : " "));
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
    std::string name = kPartNames[part];
    std::ranges::replace(name, '_', ' ');
    if (!std::isnan(fit.parts[part])) {
      parts.push_back(fmt::format("{} {:.3f}", name, fit.parts[part]));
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
  const std::string in_money =
      fmt::format(" ({} in money)", human_number(series.in_money(series.optimum)));
  return fmt::format("{}{}optimum {:.9g}{}", series.optimum < -kOptimumAccuracy ? "negative " : "",
                     series.is_family() ? "mean " : "", series.optimum,
                     series.money ? in_money : "");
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
