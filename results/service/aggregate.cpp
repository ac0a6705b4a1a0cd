#include "contractlab/results/service/aggregate.hpp"

#include <optional>
#include <set>
#include <utility>

#include "contractlab/engine/environment/environment.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/hdf5/market_writer.hpp"
#include "contractlab/results/hdf5/series_writer.hpp"
#include "contractlab/results/in_order.hpp"
#include "contractlab/results/statistics/comparisons.hpp"

namespace contractlab::detail {
namespace {

// An axis lists all who use it, and h5diff walks that list again for each of them.
constexpr std::size_t kGroupsThatShare = 8;

class Aggregator {
 public:
  Aggregator(const h5::File& file, const Study& study, const Journal& journal,
             const FinishedRows& finished)
      : study_(study),
        tasks_(study.tasks()),
        journal_(journal),
        finished_(finished),
        all_series_(file.create_group("series")),
        markets_(file.create_group("markets")) {}

  // From any thread. It leaves a finished row to write(), since that takes HDF5.
  TaskResult summarise_task(std::size_t index) const {
    if (finished_.contains(index)) return {};
    return task_result(study_, tasks_[index], blocks(index),
                       fmt::format("{}.{}.partial", journal_.path().string(), index));
  }

  // In the order of the tasks. The series are added to `written` as their markets are finished.
  void write(std::size_t index, TaskResult& result, std::vector<SeriesReport>& written) {
    const Task task = tasks_[index];
    const Series& series = study_.series[task.series];
    const FinishedRow* earlier = finished_.contains(index) ? &finished_.at(index) : nullptr;
    if (earlier != nullptr) result = read_finished(*earlier, task);
    if (task.row == 0) {
      if (task.series % kGroupsThatShare == 0) all_series_ = all_series_.sharing();
      writer_.emplace(all_series_, study_, task.series, optimum_of(task, result.summary),
                      measure_names(index));
    }
    earlier != nullptr ? writer_->copy_row(task.row, *earlier)
                       : writer_->write_row(task.row, result);
    writer_->write_measures(task.row, result);
    if (task.row + 1 < series.horizons.size()) return;

    if (study_.is_searched()) {
      write_market(writer_->group().create_group("found_market"), study_.point(task),
                   result.summary);
    }
    peers_.push_back(writer_->finish());
    if (peers_.back().exceeds_offers == true) warn_of_too_many_offers(study_.setup(task));
    if (&series != &study_.series.back() && (&series + 1)->market == series.market) return;

    if (series.market % kGroupsThatShare == 0) markets_ = markets_.sharing();
    const h5::Group market = markets_.create_group(std::to_string(series.market));
    const StudyMarket& point = study_.markets[series.market].at(study_.horizon(task));
    // An earlier result may describe its instances at another horizon.
    if (point.family && point.horizon && earlier != nullptr) {
      find_instance_facts(point, study_.instances(), result.summary);
    }
    write_market(market, point, result.summary);
    write_ranks();
    for (SeriesReport& peer : std::exchange(peers_, {})) {
      read_market_facts(market, written.emplace_back(std::move(peer)));
    }
  }

 private:
  std::vector<BlockReader> blocks(std::size_t index) const {
    return journal_.blocks(index, record_columns(study_, tasks_[index]));
  }

  // All that is not simply copied.
  TaskResult read_finished(const FinishedRow& earlier, Task task) const {
    return blaming_file(earlier.path, [&] {
      const StudyMarket& point = study_.point(task);
      const h5::Group group = earlier.group();
      TaskResult result = {.summary = {}, .curves = read_curves(group, study_.horizon(task))};
      if (point.family && !point.horizon) read_instance_facts(earlier, result.summary);
      result.summary.measures = read_measure_values(group, earlier.row);
      const h5::Shape last = {earlier.row, static_cast<std::size_t>(study_.checkpoints - 1)};
      result.summarise_measures(point.family ? study_.repeats : 1,
                                group.dataset("doubtful").read<Count>(last, {1, 1}).at(0) != 0);
      return result;
    });
  }

  // U*, or its mean over the instances of a family. There is none if each horizon has its own.
  double optimum_of(Task task, const Summary& summary) const {
    const StudyMarket& point = study_.point(task);
    if (point.horizon && (!point.first.stock || study_.series[task.series].horizons.size() > 1)) {
      return kMissing;
    }
    std::vector<double> optima = summary.facts[kOptimumFact];
    return point.family ? centre(optima) : point.first.optimum();
  }

  // Those of all the tasks of the series that begins with this one.
  std::set<std::string> measure_names(std::size_t first) const {
    std::set<std::string> names;
    const auto add = [&](const auto& more) { names.insert(more.begin(), more.end()); };
    for (std::size_t i = first; i < tasks_.size() && tasks_[i].series == tasks_[first].series;
         ++i) {
      if (!finished_.contains(i)) {
        for (const BlockReader& block : blocks(i)) add(block.measure_names());
        continue;
      }
      blaming_file(finished_.at(i).path, [&] {
        add(finished_.at(i).group().read_if_any<std::string>("measure"));
        add(finished_.at(i).group().read_if_any<std::string>("opened_file"));
      });
    }
    return names;
  }

  void write_ranks() {
    h5::File::require_no_failed_close();
    rank_series(peers_, [&](const SeriesReport& series, std::size_t row) {
      return read_unit_regrets(all_series_.group(series.name), row);
    });
    for (const SeriesReport& series : peers_) {
      const h5::Group group = all_series_.group(series.name);
      group.set("rank_horizon", series.standing.horizon);
      if (!series.standing.rank) continue;
      group.set<Count>("rank", *series.standing.rank);
      group.set<Count>("tied_with_best", series.standing.tied_with_best ? 1 : 0);
    }
  }

  const Study& study_;
  std::vector<Task> tasks_;
  const Journal& journal_;
  const FinishedRows& finished_;
  h5::Group all_series_;
  h5::Group markets_;
  std::optional<SeriesWriter> writer_;  // of the series under way
  std::vector<SeriesReport> peers_;     // the finished series of the market under way
};

}  // namespace

Aggregated aggregate(const h5::File& file, const Study& study, const Journal& journal, int threads,
                     const Stop& stop, const FinishedRows& finished) {
  // The summaries under way hold about ten numbers a trajectory each.
  constexpr Count kTrajectoriesInMemory = 1'200'000;
  Aggregator aggregator(file, study, journal, finished);
  Aggregated done = {std::vector<double>(study.tasks().size()), {}};
  const auto summarise_task = [&](std::size_t index) {
    const Stopwatch watch;
    TaskResult result = aggregator.summarise_task(index);
    done.seconds[index] = watch.seconds();
    return result;
  };
  const auto write = [&](std::size_t index, TaskResult& result) {
    const Stopwatch watch;
    aggregator.write(index, result, done.series);
    done.seconds[index] += watch.seconds();
  };
  make_in_order(done.seconds.size(), threads, kTrajectoriesInMemory / study.trajectories, stop,
                summarise_task, write);
  return done;
}

}  // namespace contractlab::detail
