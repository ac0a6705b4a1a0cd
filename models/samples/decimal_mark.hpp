#pragma once

#include <optional>
#include <string>

#include "contractlab/models/samples/csv_table.hpp"
#include "contractlab/models/samples/missing_cells.hpp"

namespace contractlab::detail {

struct DecimalMark {
  char mark = '.';
  std::optional<Witness> shown_by = {};  // a cell that is a number under this mark only
  std::string remark = {};               // for the user, if the other mark may be the right one
  bool is_doubtful = false;
};

// Refuses a column in which "1,234" may be about one or about a thousand, unless its other cells or
// the file's delimiter favour one of the two.
DecimalMark find_decimal_mark(const CsvTable& table, const MissingCells& missing);

}  // namespace contractlab::detail
