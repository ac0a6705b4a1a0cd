#include "contractlab/models/samples/decimal_mark.hpp"

#include <algorithm>
#include <cstdint>
#include <string>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {

namespace {

// What the cells of one column show of its mark.
class MarkEvidence {
 public:
  bool is_beyond_doubt() const { return showing_ >= 1000; }

  void add(std::string_view cell, std::int64_t line, const MissingCells& missing) {
    if (is_beyond_doubt() || missing.has(cell)) return;
    const auto with_point = parse_number(cell, '.');
    const bool has_mark = cell.find_first_of(".,") != std::string_view::npos;
    const auto with_comma = has_mark ? parse_number(cell, ',') : with_point;
    if (with_point.has_value() != with_comma.has_value()) {
      if (showing_++ == 0) decimal_ = {with_point ? '.' : ',', Witness{line, std::string(cell)}};
    } else if (!with_point || missing.has(with_point->value) || missing.has(with_comma->value)) {
      return;
    } else if (with_point->value != with_comma->value) {
      if (ambiguous_++ == 0) first_ambiguous_ = {line, std::string(cell)};
    } else if (with_point->value >= 100 && with_point->value < 1000) {
      ++hundreds_;
    }
  }

  DecimalMark verdict(const CsvTable& table) const {
    // One stray "12.5" must not turn every "1.200" beside "850" into 1.2.
    const bool is_in_doubt =
        first_ambiguous_ && showing_ <= std::min(ambiguous_, hundreds_) &&
        (showing_ == 0 || first_ambiguous_->text.find(decimal_.mark) != std::string::npos);
    if (!is_in_doubt) return decimal_;
    const auto read_with = [&](char mark) {
      return parse_number(first_ambiguous_->text, mark).value().value;
    };
    table.refuse(first_ambiguous_->line,
                 fmt::format(R"({} is ambiguous, as its mark may be decimal or group thousands; )"
                             R"(set decimal = "." to read it as {} or decimal = "," for {})",
                             quote(first_ambiguous_->text), read_with('.'), read_with(',')));
  }

  // A column that shows no mark of its own has that of another.
  void borrow(const DecimalMark& shown) {
    if (showing_ == 0 && shown.shown_by) *this = {};
    if (showing_ == 0) decimal_ = shown;
  }
  const DecimalMark& shown() const { return decimal_; }

 private:
  DecimalMark decimal_;
  std::optional<Witness> first_ambiguous_;
  std::int64_t showing_ = 0;    // cells that are numbers under one mark only, as "2,5" is
  std::int64_t ambiguous_ = 0;  // as "1.200"
  std::int64_t hundreds_ = 0;   // as "850", which lead up to thousands
};

}  // namespace

std::vector<DecimalMark> find_decimal_marks(const std::vector<CsvTable>& columns,
                                            const MissingCells& missing) {
  std::vector<MarkEvidence> evidence(columns.size());
  columns[0].for_each_row([&](const CsvRow& row) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      evidence[i].add(row[columns[i].column()], row.line(), missing);
    }
    return !std::ranges::all_of(evidence, &MarkEvidence::is_beyond_doubt);
  });
  DecimalMark shown;
  for (const MarkEvidence& column : evidence) shown = shown.shown_by ? shown : column.shown();
  std::vector<DecimalMark> marks;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    evidence[i].borrow(shown);
    marks.push_back(evidence[i].verdict(columns[i]));
  }
  return marks;
}

}  // namespace contractlab::detail
