#include <algorithm>
#include <cmath>

#include "contractlab/engine/study/toml_text.hpp"
#include "contractlab/results/report/json.hpp"
#include "contractlab/results/report/report_formats.hpp"

namespace contractlab::detail {
namespace {

Json exponent_as_json(const SeriesReport& series) {
  const Exponent& fit = series.exponent;
  Json json = {{"value", fit.value},
               {"low", fit.low},
               {"high", fit.high},
               {"intercept", fit.intercept},
               {"theory", series.theory_exponent},
               {"stated", series.stated_exponent},
               {"least_squares_error", fit.least_squares_error},
               {"monte_carlo_error", fit.monte_carlo_error},
               {"without_log_factor", fit.without_log_factor},
               {"horizons", series.fitted_horizons},
               {"range_too_short", fit.range_too_short},
               {"doubtful", fit.doubtful},
               {"note", or_null(fit.note)}};
  for (std::size_t part = 0; part < series.parts; ++part) {
    json["parts"][kPartNames[part]] = fit.parts[part];
  }
  return json;
}

Json measures_as_json(const SeriesReport& series) {
  Json measures = Json::object();
  for (std::size_t i = 0; i < series.measure_names.size(); ++i) {
    Json& json = measures[series.measure_names[i]];
    for (const SeriesReport::Row& row : series.rows) {
      const MeasureSummary& measure = row.measures[i];
      json["mean"].push_back(measure.mean);
      json["low"].push_back(measure.interval.low);
      json["high"].push_back(measure.interval.high);
      json["doubtful"].push_back(measure.doubtful);
      json["trajectories"].push_back(measure.trajectories);
    }
  }
  return measures;
}

Json series_as_json(const Report& report, const SeriesReport& series) {
  Json json = {{"name", series.name},
               {"file", report.files[series.file].path},
               {"name_in_file", series.name_in_file},
               {"algorithm", series.algorithm},
               {"label", or_null(series.seller_label)},
               {"market_label", or_null(report.markets[series.market])},
               {"kind", series.kind},
               {"engine", series.engine},
               {"sweep", sweep_as_json(series.swept)},
               {"optimum", series.optimum},
               {"benchmark", series.has_stock() ? "fluid bound" : "optimum"},
               {"money", or_null(series.money)},
               {"theory_note", or_null(series.theory_note)},
               {"rank", or_null(series.standing.rank)},
               {"tied_with_best", series.standing.tied_with_best},
               {"rank_horizon", series.standing.horizon},
               {"exceeds_offers", or_null(series.exceeds_offers)}};
  for (const SeriesReport::Row& row : series.rows) {
    json["horizons"].push_back(row.regret.horizon);
    json["grid"].push_back(or_null(row.grid));
    json["phases"].push_back(or_null(row.phases));
    json["mean"].push_back(row.regret.mean);
    json["stderr"].push_back(row.regret.standard_error);
    json["low"].push_back(row.interval.low);
    json["high"].push_back(row.interval.high);
    json["doubtful"].push_back(row.doubtful);
    json["bound"].push_back(row.bound);
    json["bound_is_vacuous"].push_back(std::isnan(row.bound) ? Json()
                                                             : Json(row.bound_is_vacuous()));
    json["local_slope"].push_back(row.local_slope);
    json["local_slope_low"].push_back(row.local_interval.low);
    json["local_slope_high"].push_back(row.local_interval.high);
    if (series.is_family()) {
      json["worst"].push_back(row.worst);
      json["worst_instance"].push_back(or_null(row.worst_instance));
    }
    for (std::size_t part = 0; part < series.parts; ++part) {
      json["parts"][kPartNames[part]].push_back(row.regret.parts[part]);
    }
  }
  if (!series.restart.empty()) json["restart"] = series.restart;
  for (const std::string& table : series.found) {
    json["found"].push_back(setting_as_json(*read_toml(table, report.files[series.file].path)));
  }
  for (const std::string& edge : series.found_at_edge) {
    json["found_at_edge"].push_back(or_null(edge));
  }
  json["measures"] = measures_as_json(series);
  json["exponent"] = exponent_as_json(series);
  if (series.is_family()) {
    const Exponent& worst = series.worst_exponent;
    json["worst_exponent"] = {{"value", worst.value}, {"low", worst.low}, {"high", worst.high}};
  }
  return json;
}

Json comparison_as_json(const Report& report, const Comparison& pair) {
  Json json = {{"numerator", report.series[pair.above].name},
               {"denominator", report.series[pair.below].name},
               {"horizons", pair.horizons}};
  for (const std::optional<Ratio>& found : pair.ratios) {
    const Ratio ratio = found.value_or(Ratio{kMissing, {}});
    const Interval interval = ratio.interval.value_or(Interval{kMissing, kMissing});
    json["value"].push_back(ratio.value);
    json["low"].push_back(interval.low);
    json["high"].push_back(interval.high);
    json["doubtful"].push_back(ratio.doubtful);
  }
  return json;
}

}  // namespace

std::string report_as_json(const Report& report) {
  Json files = Json::array();
  for (const FileReport& file : report.files) {
    files.push_back({{"file", file.path},
                     {"seed", file.seed},
                     {"trajectories", file.trajectories},
                     {"instances", or_null(file.instances)}});
  }
  const auto if_shared = [&](const char* key) {
    const auto agrees = [&](const Json& file) { return file[key] == files.front()[key]; };
    return std::all_of(files.begin(), files.end(), agrees) ? files.front()[key] : Json();
  };
  Json json = {
      {"seed", if_shared("seed")},
      {"trajectories", if_shared("trajectories")},
      {"instances", if_shared("instances")},
      {"ranked_by", report.has_best && !report.measure.empty() ? report.measure : "regret"},
      {"files", files},
      {"series", Json::array()},
      {"ratios", Json::array()},
      {"advice", advice_on(report)}};
  for (const SeriesReport& series : report.series) {
    json["series"].push_back(series_as_json(report, series));
  }
  for (const Comparison& pair : report.comparisons) {
    json["ratios"].push_back(comparison_as_json(report, pair));
  }
  return printed(json);
}

}  // namespace contractlab::detail
