#pragma once

// The values of a sample, from a file or from a list, and their equal bins if it asks for any.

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
  std::optional<int> bins = {};
  bool clip = false;
  std::optional<char> decimal_mark = {};    // '.' or ',', for a file that does not show which
  std::vector<std::string> missing = {};    // more spellings of an empty cell
  std::optional<std::string> weights = {};  // the column that says how many buyers a row stands for
  bool clips_above = false;                 // even without `clip`
  bool has_one_buyer_a_row = false;         // whatever its other columns seem to say
  bool skips_text = false;
};

struct Sample {
  std::vector<std::int64_t> counts;  // in the bins
  std::array<double, 2> range = {};
  std::int64_t skipped = 0;  // empty cells
  std::int64_t skipped_text = 0;
  std::int64_t clipped = 0;
  std::deque<double> values = {};          // as the file has them
  std::vector<std::int64_t> repeats = {};  // of each value, if they have weights
  std::int64_t dashes = 0;                 // that were read as 0
};

inline constexpr double kLargestWeight = 1e100;

inline constexpr const char* kHowToSkipText =
    "or set skip_text = true to skip and count every row that has no number";

class SampleColumn {
 public:
  // It throws an InputError about the value at this place, or about all if the place is 0.
  using Refuse = std::function<void(std::int64_t place, const std::string& cause)>;

  // The request must outlive this.
  SampleColumn(const SampleRequest& request, Refuse refuse);

  void skip(std::int64_t empty_cells = 1) { skipped_ += empty_cells; }
  void skip_text() { ++skipped_text_; }
  // `text` is the value as it was written, if it was. Either all values have a weight, or none.
  void add(double value, std::optional<double> weight, std::int64_t place, std::string_view text);

  bool is_empty() const { return values_.empty() && unweighted_ == 0; }
  // It counts the values in bins as numpy.histogram does.
  Sample finish() &&;

 private:
  const SampleRequest& request_;
  Refuse refuse_;
  std::array<double, 2> range_;
  std::deque<double> values_;  // grows without the copy that would double the peak memory
  std::vector<double> weights_;
  std::int64_t skipped_ = 0;
  std::int64_t skipped_text_ = 0;
  std::int64_t unweighted_ = 0;  // values whose weight is 0
  std::int64_t clipped_ = 0;
  std::int64_t outliers_ = 0;  // that may not be clipped
  Witness first_outlier_;
};

}  // namespace contractlab::detail
