#include "contractlab/results/service/aggregate.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <utility>

#include <fmt/format.h>
#include <tbb/parallel_pipeline.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/engine/environment/environment.hpp"
#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/results/hdf5/market_writer.hpp"
#include "contractlab/results/hdf5/measure_curves.hpp"
#include "contractlab/results/hdf5/series_writer.hpp"
#include "contractlab/results/report/fitted_series.hpp"
#include "contractlab/results/statistics/comparisons.hpp"
#include "contractlab/results/statistics/theory.hpp"

namespace contractlab::detail {
namespace {

// One task on its way from the journal to the file.
struct Row {
  std::size_t index;  // among the tasks
  TaskResult result = {};
  std::vector<MeasureSummary> measures = {};
  double seconds = 0;
};

class Aggregator {
 public:
  Aggregator(const h5::File& file, const Study& study, const Journal& journal,
             const FinishedRows& finished)
      : study_(study),
        tasks_(study.tasks()),
        journal_(journal),
        finished_(finished),
        all_series_(file.create_group("series").sharing_axes()),
        markets_(file.create_group("markets").sharing_axes()) {}

  // From any thread. It leaves a finished row to write(), since that takes HDF5.
  void summarise_task(Row& row) const {
    if (finished_.contains(row.index)) return;
    const Task task = tasks_[row.index];
    RecordLayout layout = {study_.checkpoints, study_.market(task).offers()};
    if (study_.is_family(task)) layout.repeats = study_.repeats;
    layout.parts = study_.point(task).first.parts_of_regret();
    const std::string scratch = fmt::format("{}.{}.partial", journal_.path().string(), row.index);
    row.result = task_result(
        study_, task,
        summarise(journal_.blocks(row.index, record_columns(study_, task)), layout, scratch));
    summarise_measures(row, row.result.doubtful.back() != 0);
  }

  // In the order of the tasks.
  void write(Row& row) {
    const Task task = tasks_[row.index];
    const Summary& summary = row.result.summary;
    const auto earlier = finished_.find(row.index);
    if (earlier != finished_.end()) read_finished(earlier->second, row);
    if (task.row == 0) begin_series(row);
    earlier != finished_.end() ? writer_->copy_row(task.row, earlier->second)
                               : writer_->write_row(task.row, row.result);
    writer_->write_measures(task.row, summary.measures, row.measures);
    write_curves(writer_->group(), study_.horizon(task), row.result.curves);
    if (const auto exceeds = exceeds_offers(summary.measures, study_.market(task).offers());
        exceeds != false && exceeds_offers_ != true) {
      exceeds_offers_ = exceeds;
    }

    const Series& series = study_.series[task.series];
    if (task.row + 1 < series.horizons.size()) return;
    if (exceeds_offers_ == true) warn_of_too_many_offers(study_.setup(task));
    if (study_.is_searched()) {
      write_market(writer_->group().create_group("found_market"), study_.point(task), summary);
    }
    finish_series(series);
    if (&series == &study_.series.back() || (&series + 1)->market != series.market) {
      const h5::Group market = markets_.create_group(std::to_string(series.market));
      const StudyMarket& point = study_.markets[series.market].at(study_.horizon(task));
      // An earlier result may describe its instances at another horizon.
      if (point.family && point.horizon && earlier != finished_.end()) {
        find_instance_facts(point, study_.instances(), row.result.summary);
      }
      write_market(market, point, summary);
      for (SeriesReport& peer : peers_) read_market_facts(market, peer);
      write_ranks();
    }
  }

  std::vector<SeriesReport> take_series() { return std::move(ranked_); }

 private:
  void summarise_measures(Row& row, bool regret_is_doubtful) const {
    const Count repeats = study_.is_family(tasks_[row.index]) ? study_.repeats : 1;
    for (const auto& [name, values] : row.result.summary.measures) {
      row.measures.push_back(summarise_measure(values, repeats, regret_is_doubtful));
    }
  }

  void read_finished(const FinishedRow& earlier, Row& row) const {
    blaming_file(earlier.path, [&] {
      const StudyMarket& point = study_.point(tasks_[row.index]);
      if (point.family && !point.horizon) read_instance_facts(earlier, row.result.summary);
      row.result.summary.measures = read_measure_values(earlier.group(), earlier.row);
      row.result.curves = read_curves(earlier.group(), study_.horizon(tasks_[row.index]));
      summarise_measures(row, read_series(earlier.group(), "").rows.at(earlier.row).doubtful);
    });
  }

  // Those of all the tasks of the series that begins with this one.
  std::vector<std::string> measure_names(std::size_t first) const {
    std::set<std::string> names;
    for (std::size_t i = first; i < tasks_.size() && tasks_[i].series == tasks_[first].series;
         ++i) {
      const auto earlier = finished_.find(i);
      if (earlier == finished_.end()) {
        names.merge(journal_.measure_names(i, record_columns(study_, tasks_[i])));
        continue;
      }
      blaming_file(earlier->second.path, [&] {
        for (const auto read : {read_measure_names, read_opened_files}) {
          for (const std::string& name : read(earlier->second.group())) names.insert(name);
        }
      });
    }
    std::erase_if(names, is_chance_flag);
    std::erase_if(names, [](const std::string& name) { return !measure_of_reading(name).empty(); });
    return {names.begin(), names.end()};
  }

  void begin_series(const Row& row) {
    const Task task = tasks_[row.index];
    const StudyMarket& point = study_.point(task);
    writer_.emplace(all_series_, study_, task.series,
                    SeriesOutline{point.horizon && (!point.first.stock ||
                                                    study_.series[task.series].horizons.size() > 1)
                                      ? kMissing
                                      : mean_optimum(point, row.result.summary),
                                  shared_exponents(study_, task.series),
                                  most_cells(study_, task.series), measure_names(row.index)});
    exceeds_offers_ = false;
  }

  void finish_series(const Series& series) {
    h5::File::require_no_failed_close();
    SeriesReport& report = peers_.emplace_back(read_fitted_series(writer_->group(), series.name));
    report.exceeds_offers = exceeds_offers_;
    writer_->write_findings(report);
  }

  void write_ranks() {
    h5::File::require_no_failed_close();
    rank_series(peers_, [&](const SeriesReport& series, std::size_t row) {
      return read_row(unit_regrets(all_series_.group(series.name)), row);
    });
    for (SeriesReport& series : std::exchange(peers_, {})) {
      write_standing(all_series_.group(series.name), series.standing);
      ranked_.push_back(std::move(series));
    }
  }

  const Study& study_;
  std::vector<Task> tasks_;
  const Journal& journal_;
  const FinishedRows& finished_;
  h5::Group all_series_;
  h5::Group markets_;

  std::optional<SeriesWriter> writer_;  // these two are of the series under way
  std::optional<bool> exceeds_offers_;
  std::vector<SeriesReport> peers_;   // the finished series of the market under way
  std::vector<SeriesReport> ranked_;  // those of the markets before it
};

// The summaries under way hold about ten numbers a trajectory each.
int summaries_at_once(const Study& study, int threads) {
  constexpr Count kTrajectoriesInMemory = 1'200'000;
  return static_cast<int>(
      std::clamp<Count>(kTrajectoriesInMemory / study.trajectories, 1, std::min(2 * threads, 16)));
}

}  // namespace

Aggregated aggregate(const h5::File& file, const Study& study, const Journal& journal, int threads,
                     const Stop& stop, const FinishedRows& finished) {
  Aggregator aggregator(file, study, journal, finished);
  const std::size_t tasks = study.tasks().size();
  // Owned here, since the pipeline would leak those under way when a stage throws.
  std::vector<std::unique_ptr<Row>> rows(tasks);
  std::vector<double> seconds;
  std::size_t next = 0;
  const auto take = [&](tbb::flow_control& flow) {
    if (next == tasks || stop.requested()) flow.stop();
    return next++;
  };
  const auto summarise_task = [&](std::size_t index) {
    const Stopwatch watch;
    rows[index] = std::make_unique<Row>(Row{index});
    aggregator.summarise_task(*rows[index]);
    rows[index]->seconds = watch.seconds();
    return index;
  };
  const auto write = [&](std::size_t index) {
    const Stopwatch watch;
    const std::unique_ptr<Row> row = std::move(rows[index]);
    aggregator.write(*row);
    seconds.push_back(row->seconds + watch.seconds());
  };
  with_threads(threads, [&] {
    using Mode = tbb::filter_mode;
    tbb::parallel_pipeline(
        summaries_at_once(study, threads),
        tbb::make_filter<void, std::size_t>(Mode::serial_in_order, take) &
            tbb::make_filter<std::size_t, std::size_t>(Mode::parallel, summarise_task) &
            tbb::make_filter<std::size_t, void>(Mode::serial_in_order, write));
  });
  if (seconds.size() < tasks) throw Interrupted();
  return {std::move(seconds), aggregator.take_series()};
}

}  // namespace contractlab::detail
