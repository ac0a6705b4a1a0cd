#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace contractlab::detail {

struct SampleRequest {
  std::string column;
  std::optional<std::array<double, 2>> range = {};  // by default from 0 to the largest value
  int bins = 32;
  bool clip = false;
  std::optional<char> decimal_mark = {};  // '.' or ',', for a file that does not show which
  std::vector<std::string> missing = {};  // more spellings of an empty cell
};

struct SampleBins {
  std::vector<std::int64_t> counts;
  std::array<double, 2> range = {};
  std::int64_t skipped = 0;  // empty cells
  std::int64_t clipped = 0;
  std::deque<double> values = {};       // as the file has them
  std::vector<std::string> notes = {};  // on how the column was read
  std::vector<std::string> warnings = {};
};

// Bins one column of a spreadsheet's text export, gzipped or not, as numpy.histogram does.
SampleBins bin_samples(std::string bytes, const std::string& file_name,
                       const SampleRequest& request);

}  // namespace contractlab::detail
