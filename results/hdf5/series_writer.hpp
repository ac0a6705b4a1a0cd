#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/hdf5/finished_row.hpp"
#include "contractlab/results/statistics/series_report.hpp"
#include "contractlab/results/statistics/task_result.hpp"

namespace contractlab::detail {

// What must be known of a series before its first horizon is written.
struct SeriesOutline {
  double optimum;
  std::optional<TheoryExponents> theory;
  std::size_t cells;  // on the largest grid, if it keeps a histogram
  std::vector<std::string> measure_names;
};

// Writes /series/NAME. A row is one horizon.
class SeriesWriter {
 public:
  SeriesWriter(const h5::Group& parent, const Study& study, std::size_t series,
               SeriesOutline outline);

  const h5::Group& group() const { return group_; }

  // A row takes one of these two, and then its measures.
  void write_row(std::size_t row, const TaskResult& result) const;
  void copy_row(std::size_t row, const FinishedRow& earlier) const;
  // `summaries` are in the order of `values`.
  void write_measures(std::size_t row, const MeasureValues& values,
                      const std::vector<MeasureSummary>& summaries) const;

  // Its exponents, and whether it exceeds the market's offers.
  void write_findings(const SeriesReport& series) const;

 private:
  void create_datasets(const Study& study, std::size_t series);
  template <typename T>
  void put(const std::string& name, std::size_t row, const std::vector<T>& values) const;
  void put_favourites(std::size_t row, const TaskResult& result) const;

  h5::Group group_;
  SeriesOutline outline_;
  std::size_t offers_;
  std::size_t trajectories_;
  std::map<std::string, h5::Dataset> datasets_;
};

// Of a series that has been written.
void write_standing(const h5::Group& series, const SeriesReport::Standing& standing);

// An axis with the labels "low" and "high", and `rows` intervals along it, filled up with kMissing.
h5::Axis create_end_axis(const h5::Group& group);
std::vector<double> flatten(const std::vector<Interval>& intervals, std::size_t rows);

}  // namespace contractlab::detail
