#pragma once

// The values of a sample, from a file or from a list, and their equal bins.

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "contractlab/models/samples/csv_table.hpp"

namespace contractlab::detail {

struct SampleRequest {
  std::string column;
  std::optional<std::array<double, 2>> range = {};  // by default from 0 to the largest value
  int bins = 32;
  bool clip = false;
  std::optional<char> decimal_mark = {};    // '.' or ',', for a file that does not show which
  std::vector<std::string> missing = {};    // more spellings of an empty cell
  std::optional<std::string> weights = {};  // the column that says how many buyers a row stands for
  bool clips_above = false;                 // even without `clip`
};

struct SampleBins {
  std::vector<std::int64_t> counts;
  std::array<double, 2> range = {};
  std::int64_t skipped = 0;  // empty cells
  std::int64_t clipped = 0;
  std::deque<double> values = {};          // as the file has them
  std::vector<std::int64_t> repeats = {};  // of each value, if they have weights
  std::vector<std::string> notes = {};     // on how the column was read
  std::vector<std::string> warnings = {};
};

inline constexpr double kLargestWeight = 1e100;

class SampleColumn {
 public:
  // It throws an InputError about the value at this place, or about all if the place is 0.
  using Refuse = std::function<void(std::int64_t place, const std::string& cause)>;

  // The request must outlive this.
  SampleColumn(const SampleRequest& request, Refuse refuse);

  void skip(std::int64_t empty_cells = 1) { skipped_ += empty_cells; }
  // `text` is the value as it was written, if it was. Either all values have a weight, or none.
  void add(double value, std::optional<double> weight, std::int64_t place, std::string_view text);

  bool is_empty() const { return values_.empty() && unweighted_ == 0; }
  // As numpy.histogram does.
  SampleBins bin() &&;

 private:
  const SampleRequest& request_;
  Refuse refuse_;
  std::array<double, 2> range_;
  std::deque<double> values_;  // grows without the copy that would double the peak memory
  std::vector<double> weights_;
  std::int64_t skipped_ = 0;
  std::int64_t unweighted_ = 0;  // values whose weight is 0
  std::int64_t clipped_ = 0;
  std::int64_t outliers_ = 0;  // that may not be clipped
  Witness first_outlier_;
};

}  // namespace contractlab::detail
