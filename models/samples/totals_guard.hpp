#pragma once

#include <cstdint>
#include <vector>

#include "contractlab/models/samples/csv_table.hpp"

namespace contractlab::detail {

// Refuses a row that sums up others, which would pass for one very large sample. A label alone is
// not enough inside the table, where "Total" may be a name or a category.
class TotalsGuard {
 public:
  explicit TotalsGuard(const CsvTable& table) : table_(table) {}

  void add(const CsvRow& row, double value);

  // Call after the last row.
  void finish() const;

 private:
  // A row that holds the sum of those above it. Among round prices that happens by chance.
  struct Suspect {
    CsvRow row;
    double value;
    std::int64_t rows_above;
    std::int64_t as_large_below = 0;
    std::int64_t rows_below = 0;
    double sum_below = 0;
  };

  [[noreturn]] void refuse(const CsvRow& row) const;

  const CsvTable& table_;
  CsvRow first_row_;
  CsvRow last_row_;
  double first_value_ = 0;
  double last_value_ = 0;
  double sum_ = 0;
  std::int64_t nonzero_ = 0;
  std::int64_t rows_ = 0;
  std::vector<Suspect> suspects_;
};

}  // namespace contractlab::detail
