#include "contractlab/results/hdf5/series_reader.hpp"

#include <algorithm>

#include "contractlab/results/hdf5/swept_values.hpp"

namespace contractlab::detail {
namespace {

// The values at the last checkpoint, for every horizon.
std::vector<double> read_final(const h5::Group& group, const std::string& name) {
  const h5::Dataset dataset = group.dataset(name);
  h5::Shape count = dataset.shape();
  h5::Shape start(count.size(), 0);
  start.at(1) = count.at(1) - 1;
  count[1] = 1;
  return dataset.read<double>(start, count);
}

std::vector<SeriesReport::Row> read_rows(const h5::Group& group) {
  const auto horizons = group.dataset("horizon").read<Count>();
  const auto grids = group.dataset("grid").read<Count>();
  const auto phases =
      group.has("phases") ? group.dataset("phases").read<Count>() : std::vector<Count>();
  const auto bounds = group.dataset("bound").read<double>();
  const auto means = read_final(group, "mean");
  const auto errors = read_final(group, "stderr");
  const auto ends = read_final(group, "interval");
  const auto parts = read_final(group, "parts");
  const auto doubtful = has_marks_of_doubt(group) ? read_final(group, "doubtful")
                                                  : std::vector<double>(horizons.size());
  if (horizons.empty() || !std::ranges::is_sorted(horizons)) throw h5::Error("bad horizons");
  const std::size_t kept_parts = parts.size() / horizons.size();
  std::vector<SeriesReport::Row> rows;
  for (std::size_t i = 0; i < horizons.size(); ++i) {
    SeriesReport::Row& row = rows.emplace_back();
    row.regret = {horizons[i], means.at(i), errors.at(i)};
    for (std::size_t part = 0; part < kept_parts; ++part) {
      row.regret.parts.at(part) = parts.at(kept_parts * i + part);
    }
    row.interval = {ends.at(2 * i), ends.at(2 * i + 1)};
    if (grids.at(i) > 0) row.grid = grids[i];
    if (!phases.empty()) row.phases = phases.at(i);
    row.bound = bounds.at(i);
    row.doubtful = doubtful.at(i) != 0;
  }
  return rows;
}

void read_instances(const h5::Group& group, SeriesReport& series) {
  series.instances = static_cast<Count>(unit_regrets(group).shape().at(1));
  const auto worst = group.dataset("worst").read<double>();
  const auto numbers = group.dataset("worst_instance").read<Count>();
  for (std::size_t i = 0; i < series.rows.size(); ++i) {
    series.rows[i].worst = worst.at(i);
    series.rows[i].worst_instance = numbers.at(i);
  }
}

void read_measures(const h5::Group& group, SeriesReport& series) {
  series.measure_names = read_measure_names(group);
  if (group.has_attribute("exceeds_offers")) {
    series.exceeds_offers = group.get<Count>("exceeds_offers") != 0;
  }
  if (series.measure_names.empty()) return;
  const auto means = group.dataset("measure_mean").read<double>();
  const auto ends = group.dataset("measure_interval").read<double>();
  const auto doubtful = group.dataset("measure_doubtful").read<Count>();
  const auto counts = group.dataset("measure_count").read<Count>();
  std::size_t i = 0;
  for (SeriesReport::Row& row : series.rows) {
    for (; row.measures.size() < series.measure_names.size(); ++i) {
      row.measures.push_back(
          {means.at(i), {ends.at(2 * i), ends.at(2 * i + 1)}, doubtful.at(i) != 0, counts.at(i)});
    }
  }
}

}  // namespace

h5::Dataset unit_regrets(const h5::Group& series) {
  return series.dataset(series.has("instance_regret") ? "instance_regret" : "final_regret");
}

std::vector<double> read_row(const h5::Dataset& by_horizon, std::size_t row) {
  std::vector<double> values = by_horizon.read<double>({row, 0}, {1, by_horizon.shape().at(1)});
  if (values.empty()) throw h5::Error("a series has no trajectories");
  return values;
}

SeriesReport read_series(const h5::Group& group, const std::string& name) {
  SeriesReport series = {name,
                         group.get<std::string>("algorithm"),
                         group.get<std::string>("kind"),
                         group.get<std::string>("engine"),
                         group.get<std::uint64_t>("market"),
                         group.get<double>("optimum"),
                         group.get<double>("theory_exponent"),
                         group.get<double>("stated_exponent"),
                         read_rows(group)};
  if (group.has_attribute("exact")) {  // from format version 2
    series.is_exact = group.get<Count>("exact") != 0;
    series.label = group.get<std::string>("label");
  }
  if (group.has_attribute("seller_label")) {
    series.seller_label = group.get<std::string>("seller_label");
  }
  series.parts = group.dataset("parts").shape().at(2);
  series.swept = read_swept(group);
  if (group.has("worst")) read_instances(group, series);
  series.log_factor = group.get<double>("log_factor_exponent");
  read_measures(group, series);
  if (group.has("restart")) series.restart = group.dataset("restart").read<Count>();
  if (group.has("found")) series.found = group.dataset("found").read<std::string>();
  if (group.has("found_at_edge")) {
    series.found_at_edge = group.dataset("found_at_edge").read<std::string>();
  }
  return series;
}

std::vector<std::string> read_measure_names(const h5::Group& series) {
  if (!series.has("measure")) return {};
  return series.dataset("measure").read<std::string>();
}

std::vector<std::string> read_opened_files(const h5::Group& series) {
  if (!series.has("opened_file")) return {};
  return series.dataset("opened_file").read<std::string>();
}

MeasureValues read_measure_values(const h5::Group& series, std::size_t row) {
  MeasureValues measures;
  const std::vector<std::string> names = read_measure_names(series);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const h5::Dataset values = series.dataset("final_measures");
    measures[names[i]] = values.read<double>({row, i, 0}, {1, 1, values.shape().at(2)});
  }
  return measures;
}

}  // namespace contractlab::detail
