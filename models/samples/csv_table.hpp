#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace contractlab::detail {

// The cells of a row share one buffer, so that reading or copying a row allocates nothing new.
class CsvRow {
 public:
  // The line on which the row starts, from 1. A quoted cell may run over several.
  std::int64_t line() const { return line_; }
  std::size_t size() const { return ends_.size(); }
  // Trimmed, and empty past the end of the row.
  std::string_view operator[](std::size_t index) const;
  std::vector<std::string> filled_cells() const;
  bool is_blank() const;
  void restart(std::int64_t line);
  void append(std::string_view cell);

 private:
  std::int64_t line_ = 0;

  std::string letters_;
  std::vector<std::size_t> ends_;
};

// A cell that a message may have to point back to.
struct Witness {
  std::int64_t line = 0;
  std::string text;
};

// A place in a text: what is left of it, and the number of the line that starts there.
struct TextPosition {
  std::string_view rest;
  std::int64_t line = 1;
};

// The table in a spreadsheet's text export, found by the name of one of its columns.
class CsvTable {
 public:
  static constexpr char kNoDelimiter = '\0';  // a single column, in which commas belong to the cell

  // `text` comes from decode_text and must outlive the table.
  CsvTable(std::string_view text, std::string file_name, std::string_view column_name);

  char delimiter() const { return delimiter_; }
  std::size_t column() const { return column_; }
  const CsvRow& header() const { return header_; }

  // Visits the rows below the header, blank ones included, until `visit` returns false. Refuses a
  // row whose cells may have shifted, since it has more or fewer than the header.
  void for_each_row(const std::function<bool(const CsvRow&)>& visit) const;

  // Throw an InputError about the column, or about its cell on one line.
  [[noreturn]] void refuse(std::string_view cause) const;
  [[noreturn]] void refuse(std::int64_t line, std::string_view cause) const;

 private:
  void check_width(const CsvRow& row, bool is_first) const;

  std::string file_name_;
  std::string column_name_;
  char delimiter_ = kNoDelimiter;
  std::size_t column_ = 0;
  CsvRow header_;
  std::size_t named_columns_ = 0;  // up to the last that has a name
  TextPosition body_;
};

}  // namespace contractlab::detail
