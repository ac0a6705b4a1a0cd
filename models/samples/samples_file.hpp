#pragma once

#include <string>

#include "contractlab/models/samples/sample_column.hpp"

namespace contractlab::detail {

// Bins one column of a spreadsheet's text export, gzipped or not.
SampleBins bin_samples(std::string bytes, const std::string& file_name,
                       const SampleRequest& request);

}  // namespace contractlab::detail
