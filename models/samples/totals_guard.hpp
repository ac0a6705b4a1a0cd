#pragma once

#include <cstdint>
#include <span>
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

// The same for several columns. One of them is often a sum by chance, as in the prices 10, 20 and
// 30, so it takes a label or a sum in all of them.
class RowTotalsGuard {
 public:
  explicit RowTotalsGuard(std::size_t columns) : sums_(columns) {}

  // `table` is the one to blame.
  void add(const CsvTable& table, const CsvRow& row, std::span<const double> values);
  void finish(const CsvTable& table) const;

 private:
  std::vector<double> sums_;
  std::int64_t rows_ = 0;
  CsvRow last_row_;
  bool is_last_a_sum_ = false;
  bool has_last_a_mean_ = false;
};

}  // namespace contractlab::detail
