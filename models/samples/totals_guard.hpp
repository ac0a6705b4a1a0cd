#pragma once

#include <cstdint>

#include "contractlab/models/samples/csv_table.hpp"

namespace contractlab::detail {

// Refuses a row that sums up the others, which would pass for one very large sample. A label alone
// is not enough inside the table, where "Total" may be a name or a category.
class TotalsGuard {
 public:
  explicit TotalsGuard(const CsvTable& table) : table_(table) {}

  void add(const CsvRow& row, double value);
  // Call after the last row.
  void check_ends() const;

 private:
  bool last_is_sum() const;
  [[noreturn]] void refuse(const CsvRow& row) const;

  const CsvTable& table_;
  CsvRow first_row_;
  CsvRow last_row_;
  double first_value_ = 0;
  double last_value_ = 0;
  double sum_above_ = 0;  // above the last row
  std::int64_t nonzero_above_ = 0;
  std::int64_t rows_ = 0;
};

}  // namespace contractlab::detail
