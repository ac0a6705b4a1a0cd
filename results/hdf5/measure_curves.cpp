#include "contractlab/results/hdf5/measure_curves.hpp"

#include "contractlab/results/hdf5/file_header.hpp"

namespace contractlab::detail {

void write_curves(const h5::Group& series, Count horizon, const MeasureCurves& curves) {
  if (curves.empty()) return;
  const h5::Group all = series.has("along") ? series.group("along") : series.create_group("along");
  const h5::Group group = all.create_group(std::to_string(horizon));
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto& [name, curve] : curves) {
    names.push_back(name);
    for (const MeasureSummary& point : curve) {
      values.insert(values.end(), {point.mean, point.interval.low, point.interval.high});
    }
  }
  const std::vector<h5::Axis> axes = {
      group.create_axis("measure", names),
      group.create_axis("checkpoint", positions(curves.begin()->second.size())),
      group.create_axis<std::string>("statistic", {"mean", "low", "high"})};
  group.create<double>("curves", axes).write<double>(values);
}

MeasureCurves read_curves(const h5::Group& series, Count horizon) {
  if (!series.has("along") || !series.group("along").has(std::to_string(horizon))) return {};
  const h5::Group group = series.group("along").group(std::to_string(horizon));
  const auto names = group.dataset("measure").read<std::string>();
  const auto values = group.dataset("curves").read<double>();
  MeasureCurves curves;
  for (std::size_t i = 0; i + 2 < values.size(); i += 3) {
    curves[names.at(i * names.size() / values.size())].push_back(
        {values[i], {values[i + 1], values[i + 2]}});
  }
  return curves;
}

}  // namespace contractlab::detail
