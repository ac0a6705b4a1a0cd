#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace contractlab::detail {

struct CellNumber {
  double value = 0;           // finite
  std::string currency = {};  // as the cell writes it; empty if it has none
  bool is_dash = false;       // an accountant's zero, such as "$ -"
};

// The cell without the spaces around it, no-break and zero-width ones included.
std::string_view trim(std::string_view cell);

// Whether the trimmed cell is a hyphen, a minus sign or a longer dash, and no more.
bool is_dash(std::string_view cell);

// A number as a spreadsheet shows it, such as "-1.234,50 €" or "($1,234.50)", if the cell is one
// under this decimal mark ('.' or ','). Thousands separators must stand where thousands do, so most
// cells can be read under one mark only.
std::optional<CellNumber> parse_number(std::string_view cell, char decimal_mark);

// Whether the cell is a number under either mark.
bool is_number(std::string_view cell);

}  // namespace contractlab::detail
