#pragma once

#include <string>

#include "contractlab/models/samples/sample_column.hpp"

namespace contractlab::detail {

// One column of a spreadsheet's text export.
Sample read_sample(std::string bytes, const std::string& file_name, const SampleRequest& request);

}  // namespace contractlab::detail
