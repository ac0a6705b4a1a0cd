#include "contractlab/results/statistics/series_report.hpp"

#include <algorithm>
#include <span>

namespace contractlab::detail {

const MeasureSummary* SeriesReport::measure_at(const Row& row, const std::string& measure) const {
  const auto place = std::ranges::find(measure_names, measure);
  if (place == measure_names.end()) return nullptr;
  const MeasureSummary& summary = row.measures[place - measure_names.begin()];
  return summary.trajectories > 0 ? &summary : nullptr;
}

void fit_exponents(SeriesReport& series, FitRange range, const InstanceReader& read) {
  const auto in_range = [&](const SeriesReport::Row& row) {
    return range.holds(row.regret.horizon);
  };
  const auto first = std::ranges::find_if(series.rows, in_range);
  const std::span rows(first, std::find_if_not(first, series.rows.end(), in_range));
  std::vector<FinalRegret> means;
  std::vector<FinalRegret> worst;
  for (const SeriesReport::Row& row : rows) {
    series.fitted_horizons.push_back(row.regret.horizon);
    means.push_back(row.regret);
    worst.push_back({row.regret.horizon, row.worst, 0});
  }
  const InstanceRegrets family = {
      static_cast<std::size_t>(series.instances.value_or(0)),
      [&, first_row = static_cast<std::size_t>(first - series.rows.begin())](std::size_t from,
                                                                             std::size_t count) {
        return read(first_row, rows.size(), from, count);
      }};
  series.exponent = fit_exponent(means, series.log_factor, series.is_family() ? &family : nullptr);
  if (series.is_family()) series.worst_exponent = fit_exponent(worst);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].local_slope = series.exponent.local[i];
    rows[i].local_interval = series.exponent.local_interval[i];
  }
}

}  // namespace contractlab::detail
