#pragma once

#include <optional>
#include <string>

#include "contractlab/models/samples/csv_table.hpp"
#include "contractlab/models/samples/missing_cells.hpp"

namespace contractlab::detail {

// The name of another column that seems to say how many buyers each row stands for.
std::optional<std::string> find_count_column(const CsvTable& table, const MissingCells& missing);

}  // namespace contractlab::detail
