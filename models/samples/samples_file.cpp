#include "contractlab/models/samples/samples_file.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <limits>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/samples/count_column.hpp"
#include "contractlab/models/samples/csv_table.hpp"
#include "contractlab/models/samples/currency.hpp"
#include "contractlab/models/samples/decimal_mark.hpp"
#include "contractlab/models/samples/gzip.hpp"
#include "contractlab/models/samples/missing_cells.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/samples/totals_guard.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

using Range = std::array<double, 2>;

const char* mark_name(char mark) { return mark == '.' ? "point" : "comma"; }

// A spreadsheet's accounting format pads its dash to where the decimals would be. Any other dash
// with no currency may as well mean that there is no value.
bool is_padded_dash(const CsvRow& row, std::string_view cell) {
  if (cell != "-") return false;
  const std::string_view line = row.source();
  constexpr std::string_view kPadded = " -   ";
  const std::size_t at = line.find(kPadded);
  return at != std::string_view::npos && !line.substr(at + kPadded.size()).starts_with(' ');
}

// Reads the cells of a column, which must agree on the decimal mark and the currency.
class CellReader {
 public:
  CellReader(const CsvTable& table, DecimalMark decimal)
      : table_(table), decimal_(std::move(decimal)) {}

  CellNumber read(const CsvRow& row) {
    const std::string_view cell = row[table_.column()];
    if (is_padded_dash(row, cell)) return {.is_dash = true};
    std::optional<CellNumber> number = parse_number(cell, decimal_.mark);
    if (!number) table_.refuse(row.line(), fmt::format("{} {}", quote(cell), why_unreadable(cell)));
    if (!number->currency.empty()) check_currency(row.line(), number->currency);
    return std::move(*number);
  }

 private:
  std::string why_unreadable(std::string_view cell) const {
    if (cell.ends_with('%')) return "is a percentage; format the column as plain numbers";
    if (is_dash(cell)) {
      return "may mean 0 or no value; write 0 in its place, or list it under 'missing' to skip it";
    }
    if (!is_number(cell)) {
      return "is not a finite number; correct the cell, or list it under 'missing' to skip it";
    }
    const char needed = decimal_.mark == '.' ? ',' : '.';
    if (!decimal_.shown_by) {
      return fmt::format(R"(needs a decimal {}, but the study sets decimal = "{}")",
                         mark_name(needed), decimal_.mark);
    }
    return fmt::format("needs a decimal {}, but {} in row {} needs a decimal {}; use one of them",
                       mark_name(needed), quote(decimal_.shown_by->text), decimal_.shown_by->line,
                       mark_name(decimal_.mark));
  }

  void check_currency(std::int64_t line, std::string_view currency) {
    if (!currency_) currency_ = {line, std::string(currency)};
    if (is_same_currency(currency, currency_->text)) return;
    table_.refuse(line, fmt::format("this cell is in {} but row {} is in {}; use one currency",
                                    currency, currency_->line, currency_->text));
  }

  const CsvTable& table_;
  DecimalMark decimal_;
  std::optional<Witness> currency_;
};

struct Column {
  std::deque<double> values;  // grows without the copy that would double the peak memory
  std::int64_t empty_cells = 0;
  std::int64_t dashes = 0;
  std::int64_t outliers = 0;
  Witness first_outlier;
};

Column read_column(const CsvTable& table, const MissingCells& missing, const DecimalMark& decimal,
                   Range allowed) {
  CellReader reader(table, decimal);
  TotalsGuard totals(table);
  Column column;
  std::int64_t blank_rows = 0;
  table.for_each_row([&](const CsvRow& row) {
    const std::string_view cell = row[table.column()];
    if (cell.empty() && row.is_blank()) {
      ++blank_rows;
      return true;
    }
    // In a single column, a blank row with a value below it is how an empty cell is saved.
    if (table.delimiter() == CsvTable::kNoDelimiter) {
      column.empty_cells += std::exchange(blank_rows, 0);
    }
    const bool has_text = !missing.has(cell);
    const CellNumber number = has_text ? reader.read(row) : CellNumber();
    const double value = number.value;
    if (!has_text || missing.has(value)) {
      ++column.empty_cells;
      return true;
    }
    if (number.is_dash) ++column.dashes;
    totals.add(row, value);
    if ((value < allowed[0] || value > allowed[1]) && column.outliers++ == 0) {
      column.first_outlier = {row.line(), std::string(cell)};
    }
    column.values.push_back(value);
    return true;
  });
  totals.check_ends();
  return column;
}

// The edges of numpy.linspace, to the last bit: they decide where a value on an edge goes.
std::vector<double> bin_edges(Range range, int bins) {
  const double step = (range[1] - range[0]) / bins;
  std::vector<double> edges;
  for (int i = 0; i < bins; ++i) {
    const volatile double offset = i * step;  // a fused multiply-add would round differently
    edges.push_back(range[0] + offset);
  }
  edges.push_back(range[1]);
  return edges;
}

// Each bin holds its left edge. The end bins also hold all that lies beyond them.
std::vector<std::int64_t> histogram(const std::deque<double>& values,
                                    const std::vector<double>& edges) {
  std::vector<std::int64_t> counts(edges.size() - 1);
  const auto first_inner = edges.begin() + 1;
  for (const double value : values) {
    ++counts[std::upper_bound(first_inner, edges.end() - 1, value) - first_inner];
  }
  return counts;
}

void check_request(const SampleRequest& request, const std::string& file_name) {
  const auto require = [&](bool holds, std::string_view rule) {
    if (!holds) throw InputError(fmt::format("{}: {}", file_name, rule));
  };
  require(!trim(request.column).empty(), "column must name a column of the file");
  require(request.bins >= 1, "bins must be at least 1");
  const char mark = request.decimal_mark.value_or('.');
  require(mark == '.' || mark == ',', R"(decimal must be "." or ",")");
  if (!request.range) return;
  const auto [low, high] = *request.range;
  require(std::isfinite(high - low), fmt::format("the range [{}, {}] is not finite", low, high));
  require(low < high, fmt::format("the range [{}, {}] is empty", low, high));
}

}  // namespace

SampleBins bin_samples(std::string bytes, const std::string& file_name,
                       const SampleRequest& request) {
  check_request(request, file_name);
  if (is_gzip(bytes)) bytes = gunzip(bytes, file_name);
  const std::string text = decode_text(std::move(bytes), file_name);
  const CsvTable table(text, file_name, request.column);

  Range range = request.range.value_or(Range{0, std::numeric_limits<double>::infinity()});
  const MissingCells missing(request.missing);
  const DecimalMark decimal =
      request.decimal_mark ? DecimalMark{*request.decimal_mark} : find_decimal_mark(table, missing);
  Column column = read_column(table, missing, decimal, range);
  if (column.values.empty()) table.refuse("there are no values below the header");
  if (!request.range) range[1] = std::ranges::max(column.values);
  const auto [low, high] = range;
  if (high <= low) {
    table.refuse("no value is above 0, so the range from 0 to the largest is empty; set range");
  }
  if (column.outliers > 0 && !request.clip) {
    table.refuse(column.first_outlier.line,
                 fmt::format("{} is outside the range [{}, {}] (outside: {} of {} values); widen "
                             "range, or set clip = true to count them in the end bins",
                             quote(column.first_outlier.text), low, high, column.outliers,
                             column.values.size()));
  }

  const std::vector<double> edges = bin_edges(range, request.bins);
  if (std::ranges::adjacent_find(edges, std::greater_equal()) != edges.end()) {
    table.refuse(
        fmt::format("the range [{}, {}] is too narrow for {} bins", low, high, request.bins));
  }
  SampleBins bins = {.counts = histogram(column.values, edges),
                     .range = range,
                     .skipped = column.empty_cells,
                     .clipped = column.outliers,
                     .values = std::move(column.values)};
  if (!decimal.remark.empty()) {
    (decimal.is_doubtful ? bins.warnings : bins.notes).push_back(decimal.remark);
  }
  if (column.dashes > 0) {
    bins.notes.push_back(fmt::format("read the dash in {} as 0, as accounts write it",
                                     counted(column.dashes, "cell")));
  }
  if (const auto counts = find_count_column(table, missing)) {
    bins.notes.push_back(fmt::format(
        "column {} looks like counts or quantities, but each row is read as one buyer; if a row "
        "stands for several, repeat it for each of them",
        quote(*counts)));
  }
  return bins;
}

}  // namespace contractlab::detail
