#include <algorithm>
#include <cmath>
#include <set>
#include <string_view>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

// A spreadsheet runs a cell that starts like a formula, even in quotes. An apostrophe keeps it
// text.
std::string csv_text(const std::string& text) {
  const std::size_t start = text.find_first_not_of(' ');
  const bool runs = start != std::string::npos &&
                    std::string_view("=+-@\t\r").find(text[start]) != std::string_view::npos;
  std::string cell = runs ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\"\r\n\t") == std::string::npos ? cell : fmt::format("\"{}\"", cell);
}

std::string number_cell(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }
std::string count_cell(std::optional<Count> count) { return count ? std::to_string(*count) : ""; }

std::vector<std::string> swept_keys(const Report& report) {
  std::vector<std::string> keys;
  for (const SeriesReport& series : report.series) {
    for (const SweptValue& value : series.swept) {
      if (std::ranges::find(keys, value.key) == keys.end()) keys.push_back(value.key);
    }
  }
  return keys;
}

// Empty where the key is another algorithm's.
std::string swept_cell(const std::vector<SweptValue>& swept, const std::string& key) {
  const auto value = std::ranges::find(swept, key, &SweptValue::key);
  if (value == swept.end()) return "";
  return value->number ? number_cell(*value->number) : csv_text(value->text);
}

std::set<std::string> measure_names(const Report& report) {
  std::set<std::string> names;
  for (const SeriesReport& series : report.series) {
    names.insert(series.measure_names.begin(), series.measure_names.end());
  }
  return names;
}

// A user's measure may have the name of another column, and then gets a prefix.
std::string with_measures(std::string header, const std::set<std::string>& names) {
  for (std::string name : names) {
    const auto is_taken = [&](const char* end) {
      return fmt::format(",{},", header).find(fmt::format(",{}{},", name, end)) !=
             std::string::npos;
    };
    while (is_taken("") || is_taken("_low") || is_taken("_high")) name.insert(0, "measure_");
    header +=
        fmt::format(",{},{},{}", csv_text(name), csv_text(name + "_low"), csv_text(name + "_high"));
  }
  return header;
}

std::string measure_cells(const SeriesReport& series, const SeriesReport::Row& row,
                          const std::set<std::string>& names) {
  std::string cells;
  for (const std::string& name : names) {
    const MeasureSummary* found = series.measure_at(row, name);
    const MeasureSummary measure = found != nullptr ? *found : MeasureSummary();
    cells += fmt::format(",{},{},{}", number_cell(measure.mean), number_cell(measure.interval.low),
                         number_cell(measure.interval.high));
  }
  return cells;
}

}  // namespace

std::string report_as_csv(const Report& report) {
  std::vector<std::string> cells = {"series", "algorithm"};
  const std::vector<std::string> keys = swept_keys(report);
  for (const std::string& key : keys) cells.push_back(csv_text(key));
  const std::size_t parts =
      std::ranges::any_of(report.series, &SeriesReport::has_stock) ? kPartsWithStock : kParts;
  std::string csv = fmt::format(
      "{},horizon,grid,phases,mean,stderr,low,high,bound,local_slope,{},exponent,exponent_low,"
      "exponent_high,monte_carlo_error,without_log_factor,theory,stated,note,engine,rank,"
      "tied_with_best,doubtful,local_slope_low,local_slope_high,worst,worst_instance,"
      "worst_exponent,exponent_doubtful,file,rank_horizon,exceeds_offers,money,label,"
      "market_label,mean_money,low_money,high_money,simple_regret_money",
      fmt::join(cells, ","), fmt::join(std::span(kPartNames).first(parts), ","));
  const std::set<std::string> measures = measure_names(report);
  csv = with_measures(csv, measures) + "\n";
  const auto add_numbers = [&](std::initializer_list<double> values) {
    for (const double value : values) cells.push_back(number_cell(value));
  };
  for (const SeriesReport& series : report.series) {
    const Exponent& fit = series.exponent;
    for (const SeriesReport::Row& row : series.rows) {
      cells = {csv_text(series.name), csv_text(series.algorithm)};
      for (const std::string& key : keys) cells.push_back(swept_cell(series.swept, key));
      cells.insert(cells.end(),
                   {count_cell(row.regret.horizon), count_cell(row.grid), count_cell(row.phases)});
      add_numbers({row.regret.mean, row.regret.standard_error, row.interval.low, row.interval.high,
                   row.bound, row.local_slope});
      for (const double part : std::span(row.regret.parts).first(parts)) {
        cells.push_back(number_cell(part));
      }
      add_numbers({fit.value, fit.low, fit.high, fit.monte_carlo_error, fit.without_log_factor,
                   series.theory_exponent, series.stated_exponent});
      csv += fmt::format("{},{},{},{},{},{},", fmt::join(cells, ","), csv_text(fit.note),
                         csv_text(series.engine), count_cell(series.standing.rank),
                         series.standing.tied_with_best, row.doubtful);
      csv += fmt::format("{},{},{},{},{},{},{},", number_cell(row.local_interval.low),
                         number_cell(row.local_interval.high), number_cell(row.worst),
                         count_cell(row.worst_instance), number_cell(series.worst_exponent.value),
                         fit.doubtful, csv_text(report.files[series.file].path));
      csv += fmt::format("{},{},{},{},{}", series.standing.horizon,
                         series.exceeds_offers ? fmt::format("{}", *series.exceeds_offers) : "",
                         number_cell(series.money.value_or(kMissing)),
                         csv_text(series.seller_label), csv_text(report.markets[series.market]));
      for (const double amount :
           {series.shown(row.regret.mean), series.shown(row.interval.low),
            series.shown(row.interval.high), measure_amount(series, row, kSimpleRegret).value}) {
        csv += "," + number_cell(series.money ? amount : kMissing);
      }
      csv += measure_cells(series, row, measures) + "\n";
    }
  }
  return csv;
}

}  // namespace contractlab::detail
