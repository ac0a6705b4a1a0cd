#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>

#include <fmt/format.h>

#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/report/advice.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

using Cells = std::vector<std::string>;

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

std::string horizons_of(const SeriesReport& series) {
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

// What is the same in every series stands once, above the table.
struct Columns {
  explicit Columns(const Report& report) {
    for (const SeriesReport& series : report.series) {
      engines.insert(series.engine);
      horizons.insert(horizons_of(series));
      has_worst |= series.is_family();
      last.push_back({series.shown(last_row(series).regret.mean)});
      ranked.push_back({series.shown(series.row_at(series.standing.horizon).regret.mean)});
      has_excess |= series.exceeds_offers == true;
      rank_horizons.insert(series.standing.horizon);
      has_early_rank |= series.standing.horizon != last_row(series).regret.horizon;
    }
  }

  Cells pick(Cells cells) const {
    if (!has_excess) cells.erase(cells.begin() + 9);
    if (!has_early_rank) cells.erase(cells.begin() + 8);
    if (!has_worst) cells.erase(cells.begin() + 6);
    if (horizons.size() == 1) cells.erase(cells.begin() + 2);
    if (engines.size() == 1) cells.erase(cells.begin() + 1);
    return cells;
  }

  // A rank stands beside the regret that decided it.
  std::string ranked_heading() const {
    return rank_horizons.size() > 1 ? "ranked regret "
                                    : "regret at " + short_count(*rank_horizons.begin()) + " ";
  }

  std::string common() const {
    const std::string ran = horizons.size() == 1 ? "T = " + *horizons.begin() : "";
    const std::string engine = engines.size() == 1 ? *engines.begin() + " engine" : "";
    return ran + (ran.empty() || engine.empty() ? "" : ", ") + engine;
  }

  std::set<std::string> engines;
  std::set<std::string> horizons;
  std::set<Count> rank_horizons;
  std::vector<Amount> last;  // these two are regrets, by series
  std::vector<Amount> ranked;
  bool has_worst = false;
  bool has_early_rank = false;
  bool has_excess = false;
};

std::string table_of(const Report& report, const Columns& columns) {
  const NumberColumn last(columns.last, kMostTextDigits);
  const NumberColumn ranked(columns.ranked, kMostTextDigits);
  std::vector<Cells> rows = {
      columns.pick({"series", "engine", "T", "exponent", "95% interval ", "theory", "worst",
                    report.is_all_in_money() ? "last regret, in money " : "last regret ",
                    columns.ranked_heading(), "", "rank "})};
  for (const auto peers : report.by_market()) {
    for (const SeriesReport& series : peers) {
      rows.push_back(columns.pick(
          {report.short_name(series), series.engine, horizons_of(series),
           human_decimal(series.exponent.value, 3), interval_of(series.exponent),
           human_decimal(series.theory_exponent, 3), human_decimal(series.worst_exponent.value, 3),
           regret_of(series, last_row(series), last),
           regret_of(series, series.row_at(series.standing.horizon), ranked),
           series.exceeds_offers == true ? "!" : "",
           fmt::format("{}{}", rank_text(series), shares_the_lead(series, peers) ? "=" : " ")}));
    }
  }
  // The markets' headings go between the lines, so that they widen no column.
  const std::string lines = text_table(rows, 1);
  std::size_t at = lines.find('\n') + 1;
  std::string table = lines.substr(0, at);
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
      if (peers.size() > 1 && series.standing.horizon != last_row(series).regret.horizon) {
        early_ranks.insert(series.standing.horizon);
      }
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
  const Columns columns(report);
  const std::string common = columns.common();
  std::string text = fmt::format("{}{}{}\n{}", report_heading(report), common,
                                 common.empty() ? "" : "\n", table_of(report, columns));
  const std::vector<std::string> warnings = warnings_of(report);
  if (!warnings.empty()) text += "\n";
  for (const std::string& line : warnings) text += wrapped(line);
  return text;
}

}  // namespace contractlab::detail
