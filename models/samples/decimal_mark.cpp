#include "contractlab/models/samples/decimal_mark.hpp"

#include <algorithm>
#include <cstdint>
#include <string>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {

DecimalMark find_decimal_mark(const CsvTable& table, const MissingCells& missing) {
  constexpr std::int64_t kBeyondDoubt = 1000;
  DecimalMark decimal;
  std::optional<Witness> first_ambiguous;
  std::int64_t showing = 0;    // cells that are numbers under one mark only, as "2,5" is
  std::int64_t ambiguous = 0;  // as "1.200"
  std::int64_t hundreds = 0;   // as "850", which lead up to thousands
  table.for_each_row([&](const CsvRow& row) {
    const std::string_view cell = row[table.column()];
    if (missing.has(cell)) return true;
    const auto with_point = parse_number(cell, '.');
    const bool has_mark = cell.find_first_of(".,") != std::string_view::npos;
    const auto with_comma = has_mark ? parse_number(cell, ',') : with_point;
    if (with_point.has_value() != with_comma.has_value()) {
      if (showing++ == 0)
        decimal = {with_point ? '.' : ',', Witness{row.line(), std::string(cell)}};
    } else if (!with_point || missing.has(with_point->value) || missing.has(with_comma->value)) {
      return true;
    } else if (with_point->value != with_comma->value) {
      if (ambiguous++ == 0) first_ambiguous = {row.line(), std::string(cell)};
    } else if (with_point->value >= 100 && with_point->value < 1000) {
      ++hundreds;
    }
    return showing < kBeyondDoubt;
  });
  // One stray "12.5" must not turn every "1.200" beside "850" into 1.2.
  const bool is_in_doubt =
      first_ambiguous && showing <= std::min(ambiguous, hundreds) &&
      (showing == 0 || first_ambiguous->text.find(decimal.mark) != std::string::npos);
  if (!is_in_doubt) return decimal;
  const auto read_with = [&](char mark) {
    return parse_number(first_ambiguous->text, mark).value().value;
  };
  table.refuse(first_ambiguous->line,
               fmt::format(R"({} is ambiguous, as its mark may be decimal or group thousands; )"
                           R"(set decimal = "." to read it as {} or decimal = "," for {})",
                           quote(first_ambiguous->text), read_with('.'), read_with(',')));
}

}  // namespace contractlab::detail
