#pragma once

// Reads /series/NAME.

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/statistics/series_report.hpp"

namespace contractlab::detail {

// With its exponents fitted, but no standing yet. The exponent that a file stores comes from here.
SeriesReport read_series(const h5::Group& group, const std::string& name, FitRange range = {});

// The final regret of each independent unit: each trajectory, or each instance of a family.
std::vector<double> read_unit_regrets(const h5::Group& series, std::size_t row);
MeasureValues read_measure_values(const h5::Group& series, std::size_t row);
MeasureCurves read_curves(const h5::Group& series, Count horizon);

// A task's statistics in an earlier result, which stand in for trajectories that it did not keep.
struct FinishedRow {
  std::filesystem::path path;
  h5::File file;
  std::string series;
  std::size_t row;

  h5::Group group() const { return file.group("series").group(series); }
};
using FinishedRows = std::map<std::size_t, FinishedRow>;  // by task

}  // namespace contractlab::detail
