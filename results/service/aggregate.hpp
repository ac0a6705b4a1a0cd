#pragma once

#include <vector>

#include "contractlab/results/hdf5/series_reader.hpp"
#include "contractlab/results/hdf5/stored_blocks.hpp"

namespace contractlab::detail {

struct Aggregated {
  std::vector<double> seconds;       // spent on each task
  std::vector<SeriesReport> series;  // fitted and ranked, as a report would read them
};

// Summarises the journal into /markets and /series. It is complete but for the finished rows.
Aggregated aggregate(const h5::File& file, const Study& study, const Journal& journal, int threads,
                     const Stop& stop, const FinishedRows& finished = {});

}  // namespace contractlab::detail
