#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>

#include <fmt/format.h>

#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kWidth = 100;

std::string wrapped(std::string text) {
  for (std::size_t start = 0; text.size() - start > kWidth;) {
    std::size_t space = text.rfind(' ', start + kWidth);
    if (space == std::string::npos || space < start + 2) space = text.find(' ', start + 2);
    if (space == std::string::npos) break;
    text.replace(space, 1, "\n  ");
    start = space + 1;
  }
  return text + "\n";
}

// 3.16e8 for 316227766.
std::string short_count(Count count) {
  std::string full = human_count(count);
  if (full.size() <= 6) return full;
  const std::string rounded = fmt::format("{:.2e}", static_cast<double>(count));
  return fmt::format("{}e{}", rounded.substr(0, 4), std::stoi(rounded.substr(5)));
}

const SeriesReport::Row& last_row(const SeriesReport& series) {
  if (series.fitted_horizons.empty()) return series.rows.back();
  return series.row_at(series.fitted_horizons.back());
}

std::string horizons_text(const SeriesReport& series) {
  const std::string last = short_count(last_row(series).regret.horizon);
  return series.fitted_horizons.size() > 1
             ? fmt::format("{} to {}", short_count(series.fitted_horizons.front()), last)
             : last;
}

std::string interval_of(const Exponent& fit) {
  return std::isnan(fit.low)
             ? "- "
             : fmt::format("{:.3f} to {:.3f}{}", fit.low, fit.high, fit.doubtful ? "?" : " ");
}

std::string regret_of(const SeriesReport& series, const SeriesReport::Row& row,
                      const NumberColumn& column) {
  const double share = (row.interval.high - row.regret.mean) / std::abs(row.regret.mean);
  const std::string radius = share >= 0.001 ? human_number(100 * share, 2) + "%" : "0.1%";
  return fmt::format("{} {:>7}{}", column.text(series.shown(row.regret.mean)),
                     std::isfinite(share) && share > 0 ? "+-" + radius : "",
                     row.doubtful ? "?" : " ");
}

bool shares_the_lead(const SeriesReport& series, std::span<const SeriesReport> peers) {
  const auto is_tied = [](const SeriesReport& one) { return one.standing.tied_with_best; };
  return is_tied(series) && std::ranges::count_if(peers, is_tied) > 1;
}

const SeriesReport::Row& ranked_row(const SeriesReport& series) {
  return series.row_at(series.standing.horizon);
}

bool is_ranked_early(const SeriesReport& series) {
  return &ranked_row(series) != &last_row(series);
}

// What is the same in every series stands once, above the table.
std::string table_of(const Report& report) {
  const std::vector<SeriesReport>& all = report.series;
  const auto is_shared = [&](auto of) {
    return std::ranges::count(all, std::invoke(of, all.front()), of) == std::ssize(all);
  };
  const auto regrets_in = [&](auto row_of) {
    return NumberColumn::of(
        all, [&](const auto& one) { return Amount{one.shown(row_of(one).regret.mean)}; });
  };
  const NumberColumn last = regrets_in(last_row);
  const NumberColumn ranked = regrets_in(ranked_row);
  const bool shares_engine = is_shared(&SeriesReport::engine);
  const bool shares_horizons = is_shared(horizons_text);
  const bool has_worst = std::ranges::any_of(all, &SeriesReport::is_family);
  const bool has_early_rank = std::ranges::any_of(all, is_ranked_early);
  const bool has_excess = std::ranges::count(all, true, &SeriesReport::exceeds_offers) > 0;
  const char* last_heading = report.is_all_in_money() ? "last regret, in money " : "last regret ";
  // A rank stands beside the regret that decided it.
  const std::string ranked_heading =
      is_shared([](const auto& one) { return one.standing.horizon; })
          ? "regret at " + short_count(all.front().standing.horizon) + " "
          : "ranked regret ";

  std::vector<std::vector<std::string>> rows(1);
  const auto add = [&](const std::string& heading, std::string cell) {
    if (rows.size() == 2) rows[0].push_back(heading);
    rows.back().push_back(std::move(cell));
  };
  for (const auto peers : report.by_market()) {
    for (const SeriesReport& series : peers) {
      rows.emplace_back();
      add("series", report.short_name(series));
      if (!shares_engine) add("engine", series.engine);
      if (!shares_horizons) add("T", horizons_text(series));
      add("exponent", human_decimal(series.exponent.value, 3));
      add("95% interval ", interval_of(series.exponent));
      add("theory", human_decimal(series.theory_exponent, 3));
      if (has_worst) add("worst", human_decimal(series.worst_exponent.value, 3));
      add(last_heading, regret_of(series, last_row(series), last));
      if (has_early_rank) add(ranked_heading, regret_of(series, ranked_row(series), ranked));
      if (has_excess) add("", series.exceeds_offers == true ? "!" : "");
      add("rank ", rank_text(series) + (shares_the_lead(series, peers) ? "=" : " "));
    }
  }
  std::string table = shares_horizons ? "T = " + horizons_text(all.front()) : "";
  if (shares_engine) table += (shares_horizons ? ", " : "") + all.front().engine + " engine";
  table += table.empty() ? "\n" : "\n\n";
  // The markets' headings go between the lines, so that they widen no column.
  const std::string lines = text_table(rows, 1);
  std::size_t at = lines.find('\n') + 1;
  table += lines.substr(0, at);
  for (const auto peers : report.by_market()) {
    const std::size_t market = peers.front().market;
    std::string heading = report.markets[market];
    if (heading.empty() && report.markets.size() > 1) {
      heading = "the market of " + report.files[peers.front().file].label;
    }
    if (peers.front().money && !report.is_all_in_money()) heading += ", in money";
    if (!heading.empty()) table += heading + "\n";
    const std::size_t first = at;
    for (std::size_t i = 0; i < peers.size(); ++i) at = lines.find('\n', at) + 1;
    table += lines.substr(first, at - first);
  }
  return table;
}

std::vector<std::string> warnings_of(const Report& report) {
  std::map<std::string, std::vector<std::string>> noted;  // series, by note
  std::set<Count> early_ranks;
  bool has_tie = false;
  bool has_doubt = false;
  for (const auto peers : report.by_market()) {
    for (const SeriesReport& series : peers) {
      if (!series.exponent.note.empty()) noted[series.exponent.note].push_back(series.name);
      if (peers.size() > 1 && is_ranked_early(series)) early_ranks.insert(series.standing.horizon);
      has_tie |= shares_the_lead(series, peers);
      has_doubt |= series.exponent.doubtful || last_row(series).doubtful;
    }
  }
  std::vector<std::string> lines;
  if (has_tie) lines.emplace_back("= cannot be told from the best.");
  if (has_doubt) lines.emplace_back("? marks a doubtful interval.");
  for (const Count horizon : early_ranks) {
    lines.push_back(fmt::format("Ranks are at T = {}, the longest that a market's series share.",
                                short_count(horizon)));
  }
  for (const auto& [note, names] : noted) {
    lines.push_back(fmt::format("{}: {}", listed(names), note));
  }
  std::ranges::copy(advice_on(report), std::back_inserter(lines));
  return lines;
}

}  // namespace

std::string report_as_summary(const Report& report) {
  std::string text = report_heading(report) + table_of(report);
  const std::vector<std::string> warnings = warnings_of(report);
  if (!warnings.empty()) text += "\n";
  for (const std::string& line : warnings) text += wrapped(line);
  return text;
}

}  // namespace contractlab::detail
