#pragma once

// A series' group `along`, which has a group for each horizon at which measures were followed.

#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/statistics/measure_summary.hpp"

namespace contractlab::detail {

void write_curves(const h5::Group& series, Count horizon, const MeasureCurves& curves);
MeasureCurves read_curves(const h5::Group& series, Count horizon);

}  // namespace contractlab::detail
