#pragma once

// The numbers in named columns of a CSV file.

#include <deque>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/models/parameters.hpp"
#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/samples/csv_table.hpp"
#include "contractlab/models/samples/decimal_mark.hpp"
#include "contractlab/models/samples/totals_guard.hpp"

namespace contractlab::detail {

// Reads the cells of a column, which must agree on the decimal mark and the currency.
class CellReader {
 public:
  // `remedy` ends the refusal of a cell that holds text.
  CellReader(const CsvTable& table, DecimalMark decimal, const char* remedy)
      : table_(table), decimal_(std::move(decimal)), remedy_(remedy) {}

  // `may_be_header` says that no number has come yet.
  CellNumber read(const CsvRow& row, bool may_be_header = false);

 private:
  std::string why_unreadable(std::string_view cell, bool may_be_header) const;
  void check_currency(std::int64_t line, std::string_view currency);

  const CsvTable& table_;
  DecimalMark decimal_;
  const char* remedy_;
  std::optional<Witness> currency_;
};

// Several columns of one table, whose cells must all be filled.
class NumberColumns {
 public:
  struct Source {
    std::string name;
    std::string text;
    std::optional<char> decimal_mark = {};
  };

  // The `file` and the `decimal` of these keys.
  static Source open(const Parameters& keys, const std::filesystem::path& folder);

  // The source must outlive this. `remedy` is as in a CellReader.
  NumberColumns(const Source& source, const std::vector<std::string>& names,
                const char* remedy = "or give each category a column of 0 and 1");

  const CsvTable& table(std::size_t column) const { return tables_[column]; }
  std::string_view cell(const CsvRow& row, std::size_t column) const {
    return row[tables_[column].column()];
  }

  // It leaves out blank rows.
  void for_each_row(const std::function<void(const CsvRow&)>& visit) const;

  // Yes and true are 1, and no and false are 0. A row of totals is refused.
  std::span<const double> numbers(const CsvRow& row);

 private:
  double number(const CsvRow& row, std::size_t column);

  std::vector<double> numbers_;
  RowTotalsGuard totals_;
  std::deque<CsvTable> tables_;
  std::deque<CellReader> readers_;
};

// 1 or 0, if the cell is a word for yes or no.
std::optional<double> parse_answer(std::string_view cell);

}  // namespace contractlab::detail
