#include "contractlab/models/samples/number_columns.hpp"

#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/currency.hpp"
#include "contractlab/models/samples/missing_cells.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

const char* mark_name(char mark) { return mark == '.' ? "point" : "comma"; }

}  // namespace

CellNumber CellReader::read(const CsvRow& row, bool may_be_header) {
  const std::string_view cell = row[table_.column()];
  std::optional<CellNumber> number = parse_number(cell, decimal_.mark);
  if (!number) {
    table_.refuse(row.line(),
                  fmt::format("{} {}", quote(cell), why_unreadable(cell, may_be_header)));
  }
  if (!number->currency.empty()) check_currency(row.line(), number->currency);
  return std::move(*number);
}

std::string CellReader::why_unreadable(std::string_view cell, bool may_be_header) const {
  if (cell.ends_with('%')) return "is a percentage; format the column as plain numbers";
  if (is_dash(cell)) {
    return "may mean 0 or no value; write 0 in its place, or list it under 'missing' to skip it";
  }
  if (!is_number(cell)) {
    return fmt::format("is not a finite number; {}, {}",
                       may_be_header ? "delete any extra header rows" : "correct the cell",
                       remedy_);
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

void CellReader::check_currency(std::int64_t line, std::string_view currency) {
  if (!currency_) currency_ = {line, std::string(currency)};
  if (is_same_currency(currency, currency_->text)) return;
  table_.refuse(line, fmt::format("this cell is in {} but row {} is in {}; use one currency",
                                  currency, currency_->line, currency_->text));
}

NumberColumns::Source NumberColumns::open(const Parameters& keys,
                                          const std::filesystem::path& folder) {
  Source source = {(folder / keys.text("file")).string(), ""};
  try {
    source.text = read_bytes(source.name);
  } catch (const InputError& error) {
    keys.fail("file", error.what());
  }
  source.text = decode_text(std::move(source.text), source.name);
  if (keys.has("decimal")) source.decimal_mark = keys.choice("decimal", {".", ","}).front();
  return source;
}

NumberColumns::NumberColumns(const Source& source, const std::vector<std::string>& names,
                             const char* remedy)
    : numbers_(names.size()), totals_(names.size()) {
  for (const std::string& name : names) {
    const CsvTable& table = tables_.emplace_back(source.text, source.name, name);
    if (table.header().line() != tables_[0].header().line() ||
        table.delimiter() != tables_[0].delimiter()) {
      table.refuse("is not in the same header as " + quote(names[0]));
    }
  }
  const std::vector<DecimalMark> marks =
      source.decimal_mark ? std::vector(names.size(), DecimalMark{*source.decimal_mark})
                          : find_decimal_marks({tables_.begin(), tables_.end()}, MissingCells());
  for (std::size_t i = 0; i < names.size(); ++i) {
    readers_.emplace_back(tables_[i], marks[i], remedy);
  }
}

void NumberColumns::for_each_row(const std::function<void(const CsvRow&)>& visit) const {
  tables_[0].for_each_row([&](const CsvRow& row) {
    if (!row.is_blank()) visit(row);
    return true;
  });
  totals_.finish(tables_[0]);
}

std::span<const double> NumberColumns::numbers(const CsvRow& row) {
  for (std::size_t i = 0; i < numbers_.size(); ++i) numbers_[i] = number(row, i);
  totals_.add(tables_[0], row, numbers_);
  return numbers_;
}

double NumberColumns::number(const CsvRow& row, std::size_t column) {
  const std::string_view text = cell(row, column);
  if (MissingCells().has(text)) {
    tables_[column].refuse(row.line(), "the cell is empty; fill it in, or delete the row");
  }
  if (const auto answer = parse_answer(text)) return *answer;
  return readers_[column].read(row).value;
}

std::optional<double> parse_answer(std::string_view cell) {
  if (cell.empty() || cell.front() <= '9') return {};  // by far the commonest case
  const std::string word = lower_case(cell);
  if (word == "yes" || word == "y" || word == "true") return 1;
  if (word == "no" || word == "n" || word == "false") return 0;
  return {};
}

}  // namespace contractlab::detail
