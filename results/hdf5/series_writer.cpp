#include "contractlab/results/hdf5/series_writer.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/engine/environment/opened_files.hpp"
#include "contractlab/engine/study/toml_text.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/hdf5/market_writer.hpp"
#include "contractlab/results/hdf5/swept_values.hpp"
#include "contractlab/results/statistics/theory.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kRowsAtOnce = 16384;

// Of one horizon: at most `count` places along the second axis, if there is one.
std::vector<double> read_part(const h5::Dataset& dataset, std::size_t row, std::size_t first,
                              std::size_t count) {
  h5::Shape extent = dataset.shape();
  h5::Shape start(extent.size(), 0);
  start.at(0) = row;
  extent[0] = 1;
  if (extent.size() > 1) {
    start[1] = first;
    extent[1] = std::min(count, extent[1] - std::min(first, extent[1]));
  }
  return dataset.read<double>(start, extent);
}

void write_found(const h5::Group& group, const h5::Axis& horizon, const Series& series) {
  std::vector<std::string> tables;
  std::vector<std::string> edges;
  for (const auto& [length, market] : series.chosen) {
    tables.push_back(write_toml(market.first.keys.setting()));
    edges.push_back(fmt::format("{}", fmt::join(market.at_edge, " and ")));
  }
  group.create<std::string>("found", {horizon}).write<std::string>(tables);
  group.create<std::string>("found_at_edge", {horizon}).write<std::string>(edges);
}

std::vector<double> change_times(const Instance& instance, Count horizon) {
  std::vector<double> times;
  for (const Period& period : periods_of(instance.changes, horizon)) {
    if (period.until < horizon) times.push_back(static_cast<double>(period.until));
  }
  return times;
}

void write_changes(const h5::Group& group, const h5::Axis& horizon, const Study& study,
                   std::size_t series) {
  std::vector<std::vector<double>> rows;
  std::size_t most = 0;
  bool are_shared = true;
  for (Task task = {series, 0}; task.row < horizon.size(); ++task.row) {
    const StudyMarket& market = study.point(task);
    rows.push_back(change_times(market.first, study.horizon(task)));
    most = std::max(most, rows.back().size());
    if (rows.back().empty() || !market.family || study.instances() == 1) continue;
    are_shared = are_shared && std::ranges::equal(market.first.changes, market.instance(1).changes,
                                                  {}, &Change::at, &Change::at);
  }
  if (most == 0) return;
  const h5::Dataset times =
      group.create<double>("change_time", {horizon, group.create_axis("change", most)});
  for (std::size_t row = 0; row < rows.size(); ++row) {
    rows[row].resize(most, kMissing);
    times.write<double>(rows[row], {row});
  }
  group.set<Count>("changes_are_shared", are_shared ? 1 : 0);
}

void write_restarts(const h5::Group& group, const h5::Axis& horizon, const Series& series) {
  if (!series.restart) return;
  std::vector<Count> lengths;
  lengths.reserve(series.horizons.size());
  for (const Count length : series.horizons) lengths.push_back(series.sellers_horizon(length));
  group.create<Count>("restart", {horizon}).write<Count>(lengths);
}

// On the series' largest grid, or 0 if it keeps no histogram.
std::size_t most_cells(const Study& study, std::size_t series) {
  std::size_t cells = 0;
  for (Task task = {series, 0}; task.row < study.series[series].horizons.size(); ++task.row) {
    const TaskSetup setup = study.setup(task);
    if (setup.phases()) cells = std::max<std::size_t>(cells, setup.outline().grid - 1);
  }
  return cells;
}

// The group `along` has a group for each horizon at which measures were followed.
void write_curves(const h5::Group& series, Count horizon, const MeasureCurves& curves) {
  if (curves.empty()) return;
  const h5::Group group = series.ensure_group("along").create_group(std::to_string(horizon));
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
      group.create_axis("checkpoint", curves.begin()->second.size()),
      group.create_axis<std::string>("statistic", {"mean", "low", "high"})};
  group.create<double>("curves", axes).write<double>(values);
}

}  // namespace

SeriesWriter::SeriesWriter(const h5::Group& parent, const Study& study, std::size_t series,
                           double optimum, const std::set<std::string>& measures)
    : series_(study.series[series]),
      offers_(study.market({series, 0}).offers()),
      group_(parent.create_group(series_.name)) {
  std::ranges::remove_copy_if(measures, std::back_inserter(measures_), is_hidden_measure);
  std::vector<std::string> opened;
  std::ranges::copy_if(measures, std::back_inserter(opened), is_opened_file);
  if (!opened.empty()) group_.create_axis("opened_file", opened);
  group_.set("index", static_cast<Count>(series));
  group_.set("market", static_cast<Count>(series_.market));
  group_.set("algorithm", series_.algorithm_name);
  group_.set("kind", series_.kind);
  group_.set("settings", series_.description);
  group_.set("engine", series_.engine->name);
  group_.set("optimum", optimum);
  group_.set<Count>("exact", series_.engine->is_exact ? 1 : 0);
  group_.set("label", series_.label);
  if (!series_.seller_label.empty()) group_.set("seller_label", series_.seller_label);
  write_swept(group_, series_.swept);
  if (study.is_family({series, 0})) group_.set("repeats", study.repeats);
  const auto theory =
      shared_exponents(study, series).value_or(TheoryExponents{kMissing, kMissing, kMissing});
  group_.set("theory_exponent", theory.theory);
  group_.set("stated_exponent", theory.stated);
  group_.set("log_factor_exponent", theory.log_factor);
  create_datasets(study, series);
}

void SeriesWriter::create_datasets(const Study& study, std::size_t series) {
  const auto horizon = group_.create_axis("horizon", series_.horizons);
  const auto trajectory = group_.create_axis("trajectory", study.trajectories);
  const auto checkpoint = group_.create_axis("checkpoint", study.checkpoints);
  const auto quantile =
      group_.create_axis<double>("quantile", {kQuantileLevels.begin(), kQuantileLevels.end()});
  const auto part = group_.create_axis<std::string>(
      "part",
      {kPartNames.begin(), kPartNames.begin() + study.point({series, 0}).first.parts_of_regret()});
  const auto offer = group_.create_axis("offer", offers_);
  const auto end = create_end_axis(group_);
  const auto whole = [&](const std::string& name, const std::vector<h5::Axis>& axes) {
    arrays_.emplace(name, Array{axes, {}});
  };
  const auto real = [&](const std::string& name, const std::vector<h5::Axis>& axes) {
    arrays_.emplace(name, Array{axes, group_.create<double>(name, axes)});
  };
  if (study.is_searched()) write_found(group_, horizon, series_);
  write_changes(group_, horizon, study, series);
  write_restarts(group_, horizon, series_);
  whole("grid", {horizon});
  whole("time", {horizon, checkpoint});
  real("mean", {horizon, checkpoint});
  real("stderr", {horizon, checkpoint});
  whole("doubtful", {horizon, checkpoint});
  real("interval", {horizon, checkpoint, end});
  real("band", {horizon, checkpoint, end});
  real("quantiles", {horizon, checkpoint, quantile});
  real("parts", {horizon, checkpoint, part});
  real("final_regret", {horizon, trajectory});
  real("final_bundle", {horizon, trajectory, offer});
  real("offered", {horizon, checkpoint, offer});
  real("learned_menu", {horizon, offer});
  real("learned_regions", {horizon, offer, end});
  real("learned_share", {horizon});
  real("bound", {horizon});
  group_.create<double>("local_slope", {horizon});  // finish() writes these three
  group_.create<double>("local_slope_interval", {horizon, end});
  group_.create<double>("part_slope", {part});
  if (study.is_family({series, 0})) {
    real("instance_regret", {horizon, group_.create_axis("instance", study.instances())});
    real("worst", {horizon});
    whole("worst_instance", {horizon});
  }
  if (!measures_.empty()) {
    const auto measure = group_.create_axis("measure", measures_);
    real("final_measures", {horizon, measure, trajectory});
    real("measure_mean", {horizon, measure});
    real("measure_interval", {horizon, measure, end});
    whole("measure_doubtful", {horizon, measure});
    whole("measure_count", {horizon, measure});
  }
  if (const std::size_t cells = most_cells(study, series); cells > 0) {
    const auto cell = group_.create_axis("cell", cells);
    whole("phases", {horizon});
    real("cells", {horizon, cell, end});
    real("histogram", {horizon, cell});
  }
}

void SeriesWriter::put(const std::string& name, const h5::Shape& start, std::vector<double> values,
                       std::size_t places) {
  constexpr std::size_t kMostGathered = std::size_t{1} << 15U;
  Array& array = arrays_.at(name);
  const h5::Shape shape = h5::shape_of(array.axes);
  const std::size_t each = h5::product(std::span(shape).subspan(start.size()));
  values.resize(places * each, kMissing);
  if (array.dataset && h5::product(shape) > kMostGathered) {
    return array.dataset->write<double>(values, start);
  }
  array.gathered.resize(h5::product(shape));
  const std::size_t place = start.size() == 1 ? start[0] : start[0] * shape[1] + start[1];
  std::ranges::copy(values, std::span(array.gathered).subspan(place * each).begin());
}

void SeriesWriter::write_row(std::size_t row, TaskResult& result) {
  for (auto& [name, values] : result.rows) put(name, {row}, std::move(values));
  const Summary& summary = result.summary;
  for (std::size_t first = 0; first < summary.favourite.size(); first += kRowsAtOnce) {
    const std::size_t count = std::min(kRowsAtOnce, summary.favourite.size() - first);
    std::vector<double> menus(count * offers_, kMissing);
    for (std::size_t i = 0; i < count; ++i) {
      std::ranges::copy(summary.menus[summary.favourite[first + i]], &menus[i * offers_]);
    }
    put("final_bundle", {row, first}, std::move(menus), count);
  }
}

void SeriesWriter::copy_row(std::size_t row, const FinishedRow& earlier) {
  for (const auto& entry : arrays_) {
    const std::string& name = entry.first;
    if (name.find("measure") != std::string::npos) continue;  // the earlier file may have others
    const h5::Shape shape = h5::shape_of(entry.second.axes);
    const std::size_t length = shape.size() > 1 ? shape[1] : 1;
    for (std::size_t first = 0; first < length; first += kRowsAtOnce) {
      const std::size_t count = std::min(kRowsAtOnce, length - first);
      const auto read = [&]() -> std::vector<double> {
        if (name == "offered" && !earlier.group().has(name)) return {};  // before format version 3
        return read_part(earlier.group().dataset(name), earlier.row, first, count);
      };
      put(name, shape.size() > 1 ? h5::Shape{row, first} : h5::Shape{row},
          blaming_file(earlier.path, read), count);
    }
  }
}

void SeriesWriter::write_measures(std::size_t row, TaskResult& result) {
  const auto exceeds = exceeds_offers(result.summary.measures, offers_);
  if (exceeds != false && exceeds_offers_ != true) exceeds_offers_ = exceeds;
  for (std::size_t i = 0; i < measures_.size(); ++i) {
    const MeasureSummary& summary = result.measures[measures_[i]];
    put("final_measures", {row, i}, std::move(result.summary.measures[measures_[i]]));
    put("measure_mean", {row, i}, {summary.mean});
    put("measure_interval", {row, i}, {summary.interval.low, summary.interval.high});
    put("measure_doubtful", {row, i}, {summary.doubtful ? 1.0 : 0.0});
    put("measure_count", {row, i}, {static_cast<double>(summary.trajectories)});
  }
  write_curves(group_, series_.horizons[row], result.curves);
}

SeriesReport SeriesWriter::finish() {
  for (const auto& [name, array] : arrays_) {
    const std::vector<double>& values = array.gathered;
    if (!array.dataset) group_.write_counts(name, array.axes, {values.begin(), values.end()});
    if (array.dataset && !values.empty()) array.dataset->write<double>(values);
  }
  if (exceeds_offers_) group_.set<Count>("exceeds_offers", *exceeds_offers_ ? 1 : 0);
  h5::File::require_no_failed_close();
  SeriesReport series = read_series(group_, series_.name);
  const Exponent& exponent = series.exponent;
  group_.set("exponent", exponent.value);
  group_.set("exponent_low", exponent.low);
  group_.set("exponent_high", exponent.high);
  group_.set("exponent_intercept", exponent.intercept);
  group_.set("exponent_monte_carlo_error", exponent.monte_carlo_error);
  group_.set("exponent_without_log_factor", exponent.without_log_factor);
  group_.set("exponent_note", exponent.note);
  group_.dataset("local_slope").write<double>(exponent.local);
  group_.dataset("local_slope_interval").write<double>(ends_of(exponent.local_interval));
  group_.dataset("part_slope").write<double>(std::span(exponent.parts).first(series.parts));
  if (series.is_family()) {
    group_.set<Count>("exponent_doubtful", exponent.doubtful ? 1 : 0);
    group_.set("worst_exponent", series.worst_exponent.value);
  }
  return series;
}

}  // namespace contractlab::detail
