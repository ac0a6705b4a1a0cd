#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "contractlab/results/hdf5/finished_row.hpp"
#include "contractlab/results/hdf5/stored_blocks.hpp"

namespace contractlab::detail {

// Summarises the journal into /markets and /series. It is complete but for the finished rows.
// Returns the seconds spent on each task.
std::vector<double> aggregate(const h5::File& file, const Study& study, const Journal& journal,
                              int threads, const Stop& stop, const FinishedRows& finished = {});

}  // namespace contractlab::detail
