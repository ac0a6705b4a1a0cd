#include "contractlab/models/samples/decimal_mark.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

struct Magnitudes {
  double count = 0;
  double sum_of_decades = 0;
  double smallest = HUGE_VAL;
  double largest = 0;

  void add(double value) {
    ++count;
    sum_of_decades += std::log10(value);
    smallest = std::min(smallest, value);
    largest = std::max(largest, value);
  }
  double mean_decade() const { return sum_of_decades / count; }
};

// A column whose cells are all either whole, as "850", or marked before three digits, as "1.200".
struct AmbiguousColumn {
  char mark = 0;  // that of the first marked cell
  bool has_both_marks = false;
  bool is_bare = true;  // no marked cell has a currency or brackets
  Magnitudes whole;     // but for zeros
  Magnitudes marked;    // with the mark as a decimal one
  double ending_in_zero = 0;
  bool has_three_zeros = false;

  void add(std::string_view cell, const MissingCells& missing) {
    const auto with_point = parse_number(cell, '.');
    const auto with_comma = parse_number(cell, ',');
    if (!with_point || !with_comma) return;
    if (missing.has(with_point->value) || missing.has(with_comma->value)) return;
    const auto [small, large] =
        std::minmax({std::abs(with_point->value), std::abs(with_comma->value)});
    if (small == large) {
      if (small > 0) whole.add(small);
      return;
    }
    const char own = std::abs(with_point->value) == small ? '.' : ',';
    if (mark == 0) mark = own;
    has_both_marks |= own != mark;
    is_bare &= cell.find_first_not_of("+-.0123456789") == std::string_view::npos;
    marked.add(small);
    if (std::fmod(large, 10) == 0) ++ending_in_zero;
    has_three_zeros |= std::fmod(large, 1000) == 0;
  }

  // Marks of thousands leave whole just the values below 1000. With a decimal mark, the whole
  // values would lie among the others, and whoever wrote "25" would not also write "30.000".
  bool marks_thousands() const {
    if (has_both_marks || whole.count == 0 || whole.largest >= 1000) return false;
    const bool is_round = 2 * ending_in_zero >= marked.count;
    if (is_round && has_three_zeros && whole.largest >= 100) return true;
    const bool are_strays = whole.smallest == whole.largest || 20 * whole.count < marked.count;
    const bool is_nearer_as_thousands = whole.mean_decade() - marked.mean_decade() > 1.5;
    return is_nearer_as_thousands && (is_round || !are_strays);
  }
};

AmbiguousColumn ambiguous_cells(const CsvTable& table, const MissingCells& missing,
                                std::int64_t last_line = std::numeric_limits<std::int64_t>::max()) {
  AmbiguousColumn column;
  table.for_each_row([&](const CsvRow& row) {
    if (!missing.has(row[table.column()])) column.add(row[table.column()], missing);
    return row.line() < last_line;
  });
  return column;
}

// One stray "12.5" should not turn every "1.200" into 1.2 in silence.
DecimalMark with_doubts(DecimalMark decimal, const CsvTable& table, const MissingCells& missing) {
  constexpr std::int64_t kLinesLookedAt = 10'000;
  const AmbiguousColumn column = ambiguous_cells(table, missing, kLinesLookedAt);
  if (column.mark != decimal.mark || !column.marks_thousands()) return decimal;
  decimal.is_doubtful = true;
  decimal.remark = fmt::format(
      R"({} in row {} has '{}' as its decimal mark, so all cells were read so, but others seem to )"
      R"(mark thousands with it; correct such cells, or set decimal = "{}" to confirm it)",
      quote(decimal.shown_by->text), decimal.shown_by->line, decimal.mark, decimal.mark);
  return decimal;
}

DecimalMark weigh_column(const CsvTable& table, const MissingCells& missing, const Witness& cell) {
  const AmbiguousColumn column = ambiguous_cells(table, missing);
  const auto read_with = [&](char mark) { return parse_number(cell.text, mark).value().value; };

  // A file has semicolons so that its commas can be decimal ones.
  if (column.marks_thousands() && !(column.mark == ',' && table.delimiter() == ';')) {
    const char mark = column.mark == '.' ? ',' : '.';
    return {.mark = mark,
            .remark =
                fmt::format(R"(read {} as {}, since the column also has whole numbers such as {}; )"
                            R"(set decimal = "{}" if it is {})",
                            quote(cell.text), read_with(mark), column.whole.largest, column.mark,
                            read_with(column.mark))};
  }
  // Programs write 1.234 between commas all the time.
  const bool is_plain = table.delimiter() == ',' || table.delimiter() == CsvTable::kNoDelimiter;
  if (is_plain && column.is_bare) {
    return {.remark =
                fmt::format(R"(read {} as {}, but no cell shows that the dot is a decimal point; )"
                            R"(set decimal = "." to confirm that, or decimal = "," for {})",
                            quote(cell.text), read_with('.'), read_with(',')),
            .is_doubtful = true};
  }
  table.refuse(cell.line,
               fmt::format(R"({} is ambiguous, and no other cell shows the decimal mark; )"
                           R"(set decimal = "." to read it as {} or decimal = "," for {})",
                           quote(cell.text), read_with('.'), read_with(',')));
}

}  // namespace

// The first cell that is a number under one mark only settles it for the whole column.
DecimalMark find_decimal_mark(const CsvTable& table, const MissingCells& missing) {
  DecimalMark decimal;
  std::optional<Witness> ambiguous;
  table.for_each_row([&](const CsvRow& row) {
    const std::string_view cell = row[table.column()];
    if (cell.find_first_of(".,") == std::string_view::npos || missing.has(cell)) return true;
    const auto with_point = parse_number(cell, '.');
    const auto with_comma = parse_number(cell, ',');
    if (with_point.has_value() != with_comma.has_value()) {
      decimal = {with_point ? '.' : ',', Witness{row.line(), std::string(cell)}};
    } else if (with_point && with_point->value != with_comma->value && !ambiguous) {
      ambiguous = {row.line(), std::string(cell)};
    }
    return !decimal.shown_by;
  });
  if (decimal.shown_by) return with_doubts(decimal, table, missing);
  return ambiguous ? weigh_column(table, missing, *ambiguous) : decimal;
}

}  // namespace contractlab::detail
