#pragma once

#include "contractlab/models/parameters.hpp"
#include "contractlab/models/samples/sample_column.hpp"

namespace contractlab::detail {

// Bins the `values` of a `samples` table, with its `weights`. NaN is an empty cell.
SampleBins bin_listed_samples(const Parameters& keys, const SampleRequest& request);

}  // namespace contractlab::detail
