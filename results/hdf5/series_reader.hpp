#pragma once

#include <string>
#include <vector>

#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/statistics/series_report.hpp"

namespace contractlab::detail {

// The final regret of each independent unit: each trajectory, or each instance of a family.
h5::Dataset unit_regrets(const h5::Group& series);
std::vector<double> read_row(const h5::Dataset& by_horizon, std::size_t row);

// What /series/NAME stores. It has no exponent and no standing yet.
SeriesReport read_series(const h5::Group& group, const std::string& name);
// Format version 1 has none, and its rows are read as not doubtful.
inline bool has_marks_of_doubt(const h5::Group& series) { return series.has("doubtful"); }

// Format versions 1 and 2 have none.
std::vector<std::string> read_measure_names(const h5::Group& series);

// The names of the hidden measures that stand for those.
std::vector<std::string> read_opened_files(const h5::Group& series);
MeasureValues read_measure_values(const h5::Group& series, std::size_t row);

}  // namespace contractlab::detail
