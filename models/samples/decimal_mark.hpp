#pragma once

#include <optional>
#include <vector>

#include "contractlab/models/samples/csv_table.hpp"
#include "contractlab/models/samples/missing_cells.hpp"

namespace contractlab::detail {

struct DecimalMark {
  char mark = '.';
  std::optional<Witness> shown_by = {};  // a cell that is a number under this mark only
};

// Refuses a column in which "1,234" may be about one or about a thousand.
std::vector<DecimalMark> find_decimal_marks(const std::vector<CsvTable>& columns,
                                            const MissingCells& missing);

inline DecimalMark find_decimal_mark(const CsvTable& table, const MissingCells& missing) {
  return find_decimal_marks({table}, missing).front();
}

}  // namespace contractlab::detail
