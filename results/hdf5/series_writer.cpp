#include "contractlab/results/hdf5/series_writer.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/environment/opened_files.hpp"
#include "contractlab/engine/study/toml_text.hpp"
#include "contractlab/results/hdf5/swept_values.hpp"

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
    extent[1] = std::min(count, extent[1] - first);
  }
  return dataset.read<double>(start, extent);
}

std::vector<double> padded(std::vector<double> values, std::size_t size) {
  values.resize(size, kMissing);
  return values;
}

void write_found(const h5::Group& group, const h5::Axis& horizon, const Study& study,
                 std::size_t series) {
  std::vector<std::string> tables;
  std::vector<std::string> edges;
  for (const auto& [length, market] : study.series[series].chosen) {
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
      group.create<double>("change_time", {horizon, group.create_axis("change", positions(most))});
  for (std::size_t row = 0; row < rows.size(); ++row) {
    times.write<double>(padded(rows[row], most), {row});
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

}  // namespace

h5::Axis create_end_axis(const h5::Group& group) {
  return group.create_axis<std::string>("end", {"low", "high"});
}

std::vector<double> flatten(const std::vector<Interval>& intervals, std::size_t rows) {
  std::vector<double> ends;
  for (const Interval& interval : intervals) ends.insert(ends.end(), {interval.low, interval.high});
  return padded(ends, 2 * rows);
}

SeriesWriter::SeriesWriter(const h5::Group& parent, const Study& study, std::size_t series,
                           SeriesOutline outline)
    : group_(parent.create_group(study.series[series].name).keeping_open()),
      outline_(std::move(outline)),
      offers_(study.market({series, 0}).offers()),
      trajectories_(study.trajectories) {
  const Series& entry = study.series[series];
  std::vector<std::string> opened;
  std::ranges::copy_if(outline_.measure_names, std::back_inserter(opened), is_opened_file);
  std::erase_if(outline_.measure_names, is_opened_file);
  if (!opened.empty()) group_.create_axis("opened_file", opened);
  group_.set<Count>("index", static_cast<Count>(series));
  group_.set<Count>("market", static_cast<Count>(entry.market));
  group_.set("algorithm", entry.algorithm_name);
  group_.set("kind", entry.kind);
  group_.set("settings", entry.description);
  group_.set("engine", entry.engine->name);
  group_.set("optimum", outline_.optimum);
  group_.set<Count>("exact", entry.engine->is_exact ? 1 : 0);
  group_.set("label", entry.label);
  if (!entry.seller_label.empty()) group_.set("seller_label", entry.seller_label);
  write_swept(group_, entry.swept);
  if (study.is_family({series, 0})) group_.set("repeats", study.repeats);

  const TheoryExponents theory =
      outline_.theory.value_or(TheoryExponents{kMissing, kMissing, kMissing});
  group_.set("theory_exponent", theory.theory);
  group_.set("stated_exponent", theory.stated);
  group_.set("log_factor_exponent", theory.log_factor);
  create_datasets(study, series);
}

void SeriesWriter::create_datasets(const Study& study, std::size_t series) {
  const auto horizon = group_.create_axis("horizon", study.series[series].horizons);
  const auto trajectory = group_.create_axis("trajectory", positions(study.trajectories));
  const auto checkpoint = group_.create_axis("checkpoint", positions(study.checkpoints));
  const auto quantile =
      group_.create_axis<double>("quantile", {kQuantileLevels.begin(), kQuantileLevels.end()});
  const auto part = group_.create_axis<std::string>(
      "part",
      {kPartNames.begin(), kPartNames.begin() + study.point({series, 0}).first.parts_of_regret()});
  const auto offer = group_.create_axis("offer", positions(offers_));
  const auto end = create_end_axis(group_);

  const auto whole = [&](const std::string& name, const std::vector<h5::Axis>& axes) {
    datasets_.emplace(name, group_.create<Count>(name, axes));
  };
  const auto real = [&](const std::string& name, const std::vector<h5::Axis>& axes) {
    datasets_.emplace(name, group_.create<double>(name, axes));
  };
  if (study.is_searched()) write_found(group_, horizon, study, series);
  write_changes(group_, horizon, study, series);
  write_restarts(group_, horizon, study.series[series]);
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
  real("local_slope", {horizon});
  real("local_slope_interval", {horizon, end});
  real("part_slope", {part});
  if (study.is_family({series, 0})) {
    real("instance_regret",
         {horizon, group_.create_axis("instance", positions(study.instances()))});
    real("worst", {horizon});
    whole("worst_instance", {horizon});
  }
  if (!outline_.measure_names.empty()) {
    const auto measure = group_.create_axis("measure", outline_.measure_names);
    real("final_measures", {horizon, measure, trajectory});
    real("measure_mean", {horizon, measure});
    real("measure_interval", {horizon, measure, end});
    whole("measure_doubtful", {horizon, measure});
    whole("measure_count", {horizon, measure});
  }
  if (outline_.cells == 0) return;
  const auto cell = group_.create_axis("cell", positions(outline_.cells));
  whole("phases", {horizon});
  real("cells", {horizon, cell, end});
  real("histogram", {horizon, cell});
}

template <typename T>
void SeriesWriter::put(const std::string& name, std::size_t row,
                       const std::vector<T>& values) const {
  datasets_.at(name).write<T>(values, {row});
}

void SeriesWriter::write_row(std::size_t row, const TaskResult& result) const {
  const Summary& summary = result.summary;
  put<Count>("grid", row, {result.grid});
  put<double>("bound", row, {result.bound});
  put("time", row, result.times);
  put("doubtful", row, result.doubtful);
  put("mean", row, summary.mean);
  put("stderr", row, summary.standard_error);
  put("interval", row, flatten(result.interval, result.times.size()));
  put("band", row, flatten(result.band, result.times.size()));
  put("quantiles", row, summary.quantiles);
  put("parts", row, summary.parts);
  put("final_regret", row, summary.final_regret);
  put("offered", row, padded(summary.first.offered, result.times.size() * offers_));
  put_favourites(row, result);
  if (result.phases) {
    put<Count>("phases", row, {*result.phases});
    put("cells", row, flatten(result.cells, outline_.cells));
    put("histogram", row, padded(result.cell_shares, outline_.cells));
  }
  if (result.instance_regret.empty()) return;
  put("instance_regret", row, result.instance_regret);
  put<double>("worst", row, {result.instance_regret[result.worst_instance]});
  put<Count>("worst_instance", row, {result.worst_instance});
}

void SeriesWriter::put_favourites(std::size_t row, const TaskResult& result) const {
  const Summary& summary = result.summary;
  std::vector<double> rows;
  for (std::size_t first = 0; first < summary.favourite.size(); first += kRowsAtOnce) {
    const std::size_t count = std::min(kRowsAtOnce, summary.favourite.size() - first);
    rows.assign(count * offers_, kMissing);
    for (std::size_t i = 0; i < count; ++i) {
      std::ranges::copy(summary.menus[summary.favourite[first + i]], &rows[i * offers_]);
    }
    datasets_.at("final_bundle").write<double>(rows, {row, first});
  }
  put("learned_menu", row, padded(summary.menus[summary.commonest_menu], offers_));
  put("learned_regions", row, flatten(result.learned_regions, offers_));
  put<double>("learned_share", row, {summary.commonest_share});
}

void SeriesWriter::copy_row(std::size_t row, const FinishedRow& earlier) const {
  for (const auto& entry : datasets_) {
    const std::string& name = entry.first;
    // Slopes are fitted anew, and the earlier file may have other measures.
    if (name.find("_slope") != std::string::npos || name.find("measure") != std::string::npos) {
      continue;
    }
    const h5::Shape shape = entry.second.shape();
    const std::size_t length = shape.size() > 1 ? shape[1] : 1;
    for (std::size_t first = 0; first < length; first += kRowsAtOnce) {
      const std::size_t count = std::min(kRowsAtOnce, length - first);
      std::vector<double> values;
      blaming_file(earlier.path, [&] {
        if (name == "offered" && !earlier.group().has(name)) return;  // before format version 3
        values = read_part(earlier.group().dataset(name), earlier.row, first, count);
      });
      // The cells go as far as each series' largest grid.
      values.resize(count * (shape.size() > 2 ? shape[2] : 1), kMissing);
      entry.second.write<double>(values, shape.size() > 1 ? h5::Shape{row, first} : h5::Shape{row});
    }
  }
}

void SeriesWriter::write_measures(std::size_t row, const MeasureValues& values,
                                  const std::vector<MeasureSummary>& summaries) const {
  if (outline_.measure_names.empty()) return;
  std::vector<double> means;
  std::vector<Interval> intervals;
  std::vector<Count> doubtful;
  std::vector<Count> counts;
  const h5::Dataset& by_trajectory = datasets_.at("final_measures");
  for (const std::string& name : outline_.measure_names) {
    const auto found = values.find(name);
    MeasureSummary summary;
    if (found == values.end()) {
      by_trajectory.write<double>(padded({}, trajectories_), {row, means.size()});
    } else {
      by_trajectory.write<double>(found->second, {row, means.size()});
      summary = summaries[std::distance(values.begin(), found)];
    }
    means.push_back(summary.mean);
    intervals.push_back(summary.interval);
    doubtful.push_back(summary.doubtful ? 1 : 0);
    counts.push_back(summary.trajectories);
  }
  put("measure_mean", row, means);
  put("measure_interval", row, flatten(intervals, intervals.size()));
  put("measure_doubtful", row, doubtful);
  put("measure_count", row, counts);
}

void SeriesWriter::write_findings(const SeriesReport& series) const {
  const Exponent& exponent = series.exponent;
  group_.set("exponent", exponent.value);
  group_.set("exponent_low", exponent.low);
  group_.set("exponent_high", exponent.high);
  group_.set("exponent_intercept", exponent.intercept);
  group_.set("exponent_monte_carlo_error", exponent.monte_carlo_error);
  group_.set("exponent_without_log_factor", exponent.without_log_factor);
  group_.set("exponent_note", exponent.note);
  datasets_.at("local_slope").write<double>(exponent.local);
  datasets_.at("local_slope_interval")
      .write<double>(flatten(exponent.local_interval, series.rows.size()));
  datasets_.at("part_slope").write<double>(std::span(exponent.parts).first(series.parts));
  if (series.is_family()) {
    group_.set<Count>("exponent_doubtful", exponent.doubtful ? 1 : 0);
    group_.set("worst_exponent", series.worst_exponent.value);
  }
  if (series.exceeds_offers) group_.set<Count>("exceeds_offers", *series.exceeds_offers ? 1 : 0);
}

void write_standing(const h5::Group& series, const SeriesReport::Standing& standing) {
  series.set("rank_horizon", standing.horizon);
  if (!standing.rank) return;
  series.set<Count>("rank", *standing.rank);
  series.set<Count>("tied_with_best", standing.tied_with_best ? 1 : 0);
}

}  // namespace contractlab::detail
