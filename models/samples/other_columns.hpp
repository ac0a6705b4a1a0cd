// What the other columns of a file say about its rows: that each stands for several buyers, or for
// a price that was asked.
#pragma once

#include <optional>
#include <string>

#include "contractlab/models/samples/csv_table.hpp"
#include "contractlab/models/samples/missing_cells.hpp"

namespace contractlab::detail {

// Refuses a table with a column of counts but no `weights`, and a log of sales.
void refuse_counts_and_sales(const CsvTable& table, const MissingCells& missing,
                             const std::optional<std::string>& weights);

}  // namespace contractlab::detail
