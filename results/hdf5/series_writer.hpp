#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "contractlab/results/hdf5/series_reader.hpp"
#include "contractlab/results/statistics/task_result.hpp"

namespace contractlab::detail {

// Writes /series/NAME. A row is one horizon.
class SeriesWriter {
 public:
  // `measures` are those of all its rows, the hidden ones too.
  SeriesWriter(const h5::Group& parent, const Study& study, std::size_t series, double optimum,
               const std::set<std::string>& measures);

  const h5::Group& group() const { return group_; }

  // A row takes one of these two, and then its measures. They use up what they write.
  void write_row(std::size_t row, TaskResult& result);
  void copy_row(std::size_t row, const FinishedRow& earlier);
  void write_measures(std::size_t row, TaskResult& result);
  // Adds the exponents, and returns what a report would read.
  SeriesReport finish();

 private:
  // Each write has a cost of its own, so a small dataset is gathered and written once.
  struct Array {
    std::vector<h5::Axis> axes;
    std::optional<h5::Dataset> dataset;  // none for counts, which may equal another series'
    std::vector<double> gathered = {};
  };

  void create_datasets(const Study& study, std::size_t series);
  // Fills `places` places along the last axis of `start`, with kMissing where the values run out.
  void put(const std::string& name, const h5::Shape& start, std::vector<double> values,
           std::size_t places = 1);

  const Series& series_;
  int offers_;
  h5::Group group_;
  std::vector<std::string> measures_;
  std::map<std::string, Array> arrays_;
  std::optional<bool> exceeds_offers_ = false;
};

}  // namespace contractlab::detail
