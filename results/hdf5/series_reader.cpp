#include "contractlab/results/hdf5/series_reader.hpp"

#include <algorithm>

#include "contractlab/results/hdf5/swept_values.hpp"

namespace contractlab::detail {
namespace {

// The values at the last checkpoint, for every horizon.
template <typename T = double>
std::vector<T> read_final(const h5::Group& group, const std::string& name) {
  const h5::Dataset dataset = group.dataset(name);
  h5::Shape count = dataset.shape();
  h5::Shape start(count.size(), 0);
  start.at(1) = count.at(1) - 1;
  count[1] = 1;
  return dataset.read<T>(start, count);
}

h5::Dataset unit_regrets(const h5::Group& series) {
  return series.dataset(series.has("instance_regret") ? "instance_regret" : "final_regret");
}

// Format version 1 has no marks of doubt. Its regrets cannot tell whether agreement was certain.
bool is_doubtful(std::vector<double> regrets) {
  const double mean = centre(regrets);
  return weigh_evidence(mean, regrets) != Evidence::kEnough;
}

void read_rows(const h5::Group& group, SeriesReport& series) {
  const auto horizons = group.read<Count>("horizon");
  const auto grids = group.read<Count>("grid");
  const auto phases = group.read_if_any<Count>("phases");
  const auto bounds = group.read<double>("bound");
  const auto worst = group.read_if_any<double>("worst");
  const auto worst_instances =
      worst.empty() ? std::vector<Count>() : group.read<Count>("worst_instance");
  const auto means = read_final(group, "mean");
  const auto errors = read_final(group, "stderr");
  const auto ends = read_final(group, "interval");
  const auto parts = read_final(group, "parts");
  const auto doubtful =
      group.has("doubtful") ? read_final<Count>(group, "doubtful") : std::vector<Count>();
  if (horizons.empty() || !std::ranges::is_sorted(horizons)) throw h5::Error("bad horizons");
  series.parts = parts.size() / horizons.size();
  if (!worst.empty()) series.instances = static_cast<Count>(unit_regrets(group).shape().at(1));
  for (std::size_t i = 0; i < horizons.size(); ++i) {
    SeriesReport::Row& row = series.rows.emplace_back();
    row.regret = {horizons[i], means.at(i), errors.at(i)};
    for (std::size_t part = 0; part < series.parts; ++part) {
      row.regret.parts.at(part) = parts.at(series.parts * i + part);
    }
    row.interval = {ends.at(2 * i), ends.at(2 * i + 1)};
    if (grids.at(i) > 0) row.grid = grids[i];
    if (!phases.empty()) row.phases = phases.at(i);
    row.bound = bounds.at(i);
    row.doubtful = doubtful.empty()
                       ? series.kind != "clairvoyant" && is_doubtful(read_unit_regrets(group, i))
                       : doubtful.at(i) != 0;
    if (worst.empty()) continue;
    row.worst = worst.at(i);
    row.worst_instance = worst_instances.at(i);
  }
}

// Format versions 1 and 2 have none.
void read_measures(const h5::Group& group, SeriesReport& series) {
  series.measure_names = group.read_if_any<std::string>("measure");
  if (const auto exceeds = group.find<Count>("exceeds_offers")) {
    series.exceeds_offers = *exceeds != 0;
  }
  if (series.measure_names.empty()) return;
  const auto means = group.read<double>("measure_mean");
  const auto ends = group.read<double>("measure_interval");
  const auto doubtful = group.read<Count>("measure_doubtful");
  const auto counts = group.read<Count>("measure_count");
  std::size_t i = 0;
  for (SeriesReport::Row& row : series.rows) {
    for (; row.measures.size() < series.measure_names.size(); ++i) {
      row.measures.push_back(
          {means.at(i), {ends.at(2 * i), ends.at(2 * i + 1)}, doubtful.at(i) != 0, counts.at(i)});
    }
  }
}

void fit_exponents(const h5::Group& group, FitRange range, SeriesReport& series) {
  std::size_t first = 0;  // of the rows in the range
  std::vector<FinalRegret> means;
  std::vector<FinalRegret> worst;
  for (const SeriesReport::Row& row : series.rows) {
    if (static_cast<double>(row.regret.horizon) < range.from) ++first;
    if (!range.holds(row.regret.horizon)) continue;
    series.fitted_horizons.push_back(row.regret.horizon);
    means.push_back(row.regret);
    worst.push_back({row.regret.horizon, row.worst, 0});
  }
  const auto read = [&](std::size_t from, std::size_t count) {
    return unit_regrets(group).read<double>({first, from}, {means.size(), count});
  };
  const InstanceRegrets family = {static_cast<std::size_t>(series.instances.value_or(0)), read};
  series.exponent = fit_exponent(means, group.get<double>("log_factor_exponent"),
                                 series.is_family() ? &family : nullptr);
  if (series.is_family()) series.worst_exponent = fit_exponent(worst);
  for (std::size_t i = 0; i < means.size(); ++i) {
    series.rows[first + i].local_slope = series.exponent.local[i];
    series.rows[first + i].local_interval = series.exponent.local_interval[i];
  }
}

}  // namespace

SeriesReport read_series(const h5::Group& group, const std::string& name, FitRange range) {
  SeriesReport series = {.name = name,
                         .algorithm = group.get<std::string>("algorithm"),
                         .kind = group.get<std::string>("kind"),
                         .engine = group.get<std::string>("engine"),
                         .market = static_cast<std::size_t>(group.get<Count>("market")),
                         .optimum = group.get<double>("optimum"),
                         .theory_exponent = group.get<double>("theory_exponent"),
                         .stated_exponent = group.get<double>("stated_exponent"),
                         .is_exact = group.find<Count>("exact") != 0,
                         .swept = read_swept(group),
                         .label = group.find<std::string>("label").value_or(""),
                         .seller_label = group.find<std::string>("seller_label").value_or(""),
                         .restart = group.read_if_any<Count>("restart"),
                         .found = group.read_if_any<std::string>("found"),
                         .found_at_edge = group.read_if_any<std::string>("found_at_edge")};
  read_rows(group, series);
  read_measures(group, series);
  fit_exponents(group, range, series);
  return series;
}

std::vector<double> read_unit_regrets(const h5::Group& series, std::size_t row) {
  const h5::Dataset by_horizon = unit_regrets(series);
  std::vector<double> values = by_horizon.read<double>({row, 0}, {1, by_horizon.shape().at(1)});
  if (values.empty()) throw h5::Error("a series has no trajectories");
  return values;
}

MeasureValues read_measure_values(const h5::Group& series, std::size_t row) {
  MeasureValues measures;
  const auto names = series.read_if_any<std::string>("measure");
  for (std::size_t i = 0; i < names.size(); ++i) {
    const h5::Dataset values = series.dataset("final_measures");
    measures[names[i]] = values.read<double>({row, i, 0}, {1, 1, values.shape().at(2)});
  }
  return measures;
}

MeasureCurves read_curves(const h5::Group& series, Count horizon) {
  if (!series.has("along") || !series.group("along").has(std::to_string(horizon))) return {};
  const h5::Group group = series.group("along").group(std::to_string(horizon));
  const auto names = group.read<std::string>("measure");
  const auto values = group.read<double>("curves");
  MeasureCurves curves;
  for (std::size_t i = 0; i + 2 < values.size(); i += 3) {
    curves[names.at(i * names.size() / values.size())].push_back(
        {values[i], {values[i + 1], values[i + 2]}});
  }
  return curves;
}

}  // namespace contractlab::detail
