#include "contractlab/models/samples/samples_file.hpp"

#include <cmath>
#include <optional>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/samples/csv_table.hpp"
#include "contractlab/models/samples/currency.hpp"
#include "contractlab/models/samples/decimal_mark.hpp"
#include "contractlab/models/samples/missing_cells.hpp"
#include "contractlab/models/samples/number_columns.hpp"
#include "contractlab/models/samples/other_columns.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/samples/totals_guard.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// The column that says how many buyers each row stands for.
class WeightReader {
 public:
  // The values' decimal mark holds here too, if a cell or the study shows it.
  WeightReader(CsvTable table, const MissingCells& missing, const std::optional<DecimalMark>& known)
      : table_(std::move(table)),
        missing_(missing),
        cells_(table_, known ? *known : find_decimal_mark(table_, missing), kHowToSkipText) {}
  WeightReader(const WeightReader&) = delete;

  const CsvTable& table() const { return table_; }

  // Nothing for an empty cell.
  std::optional<double> read(const CsvRow& row) {
    const std::string_view cell = row[table_.column()];
    if (missing_.has(cell)) return {};
    const double weight = cells_.read(row).value;
    if (missing_.has(weight)) return {};
    if (weight < 0 || weight > kLargestWeight) {
      table_.refuse(row.line(), fmt::format("a weight must be from 0 to {}, not {}", kLargestWeight,
                                            quote(cell)));
    }
    return weight;
  }

 private:
  CsvTable table_;
  const MissingCells& missing_;
  CellReader cells_;
};

// It returns how many cells were dashes.
std::int64_t read_column(const CsvTable& table, const MissingCells& missing,
                         const DecimalMark& decimal, bool skips_text,
                         std::optional<WeightReader>& weights, SampleColumn& column) {
  const auto is_text = [&](std::string_view cell) {
    return !missing.has(cell) && !is_number(cell);
  };
  CellReader reader(table, decimal, kHowToSkipText);
  TotalsGuard totals(table);
  std::int64_t dashes = 0;
  std::int64_t blank_rows = 0;
  table.for_each_row([&](const CsvRow& row) {
    const std::string_view cell = row[table.column()];
    if (cell.empty() && row.is_blank()) {
      ++blank_rows;
      return true;
    }
    // In a single column, a blank row with a value below it is how an empty cell is saved.
    if (table.delimiter() == CsvTable::kNoDelimiter) column.skip(std::exchange(blank_rows, 0));
    if (skips_text && (is_text(cell) || (weights && is_text(row[weights->table().column()])))) {
      column.skip_text();
      return true;
    }
    const bool is_filled = !missing.has(cell);
    const CellNumber number = is_filled ? reader.read(row, column.is_empty()) : CellNumber();
    if (!is_filled || missing.has(number.value)) {
      column.skip();
      return true;
    }
    if (number.is_dash) ++dashes;
    totals.add(row, number.value);
    const std::optional<double> weight = weights ? weights->read(row) : std::nullopt;
    weight || !weights ? column.add(number.value, weight, row.line(), cell) : column.skip();
    return true;
  });
  totals.finish();
  return dashes;
}

void check_weights_column(const CsvTable& values, const CsvTable& weights) {
  if (weights.header().line() != values.header().line() ||
      weights.delimiter() != values.delimiter()) {
    weights.refuse("is not in the same header as the column of the values");
  }
  if (weights.column() == values.column()) {
    weights.refuse("holds the values, so it cannot be their weights too");
  }
}

void check_request(const SampleRequest& request, const std::string& file_name) {
  const auto require = [&](bool holds, std::string_view rule) {
    if (!holds) throw InputError(fmt::format("{}: {}", file_name, rule));
  };
  require(!trim(request.column).empty(), "column must name a column of the file");
  require(!trim(request.weights.value_or("-")).empty(), "weights must name a column of the file");
  require(request.bins.value_or(1) >= 1, "bins must be at least 1");
  const char mark = request.decimal_mark.value_or('.');
  require(mark == '.' || mark == ',', R"(decimal must be "." or ",")");
  if (!request.range) return;
  const auto [low, high] = *request.range;
  require(std::isfinite(high - low), fmt::format("the range [{}, {}] is not finite", low, high));
  require(low < high, fmt::format("the range [{}, {}] is empty", low, high));
}

}  // namespace

Sample read_sample(std::string bytes, const std::string& file_name, const SampleRequest& request) {
  check_request(request, file_name);

  const std::string text = decode_text(std::move(bytes), file_name);
  const CsvTable table(text, file_name, request.column);

  const MissingCells missing(request.missing);
  if (!request.has_one_buyer_a_row) refuse_counts_and_sales(table, missing, request.weights);
  const DecimalMark decimal =
      request.decimal_mark ? DecimalMark{*request.decimal_mark} : find_decimal_mark(table, missing);
  std::optional<WeightReader> weights;
  if (request.weights) {
    const bool is_known = request.decimal_mark || decimal.shown_by;
    weights.emplace(CsvTable(text, file_name, *request.weights), missing,
                    is_known ? std::optional(decimal) : std::nullopt);
    check_weights_column(table, weights->table());
  }

  SampleColumn column(request, [&](std::int64_t line, const std::string& cause) {
    line > 0 ? table.refuse(line, cause) : table.refuse(cause);
  });
  const std::int64_t dashes =
      read_column(table, missing, decimal, request.skips_text, weights, column);
  if (column.is_empty()) {
    table.refuse(
        fmt::format("there are no values{} below the header", weights ? " with weights" : ""));
  }
  Sample sample = std::move(column).finish();
  sample.dashes = dashes;
  return sample;
}

}  // namespace contractlab::detail
