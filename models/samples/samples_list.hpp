#pragma once

#include "contractlab/models/parameters.hpp"
#include "contractlab/models/samples/sample_column.hpp"

namespace contractlab::detail {

// The `values` of a `samples` table, with its `weights`. NaN is an empty cell.
Sample read_listed_sample(const Parameters& keys, const SampleRequest& request);

}  // namespace contractlab::detail
