#include "contractlab/models/samples/csv_table.hpp"

#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include <csv.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/samples/missing_cells.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// The rarer a character is inside cells, the earlier it comes.
constexpr std::string_view kDelimiters = "\t;|,";

constexpr std::string_view kRowNames =
    "if the first column holds R's row names, which have no header, write the file with "
    "row.names = FALSE or with write.csv";

// How far down the header is looked for.
constexpr std::size_t kMostTopRows = 100;
constexpr std::size_t kMostTopBytes = std::size_t{1} << 20U;

// Includes the line end.
std::string_view take_line(TextPosition& position) {
  const std::size_t end = std::min(position.rest.find('\n'), position.rest.size() - 1);
  const std::string_view line = position.rest.substr(0, end + 1);
  position = {position.rest.substr(line.size()), position.line + 1};
  return line;
}

// Feeds libcsv a line at a time, which is what gives rows their line numbers.
class RowReader {
 public:
  RowReader(TextPosition start, char delimiter) : position_(start) {
    csv_init(&parser_, kStrict);
    csv_set_delim(&parser_, delimiter);
    // libcsv grows its buffer by a fixed step, which is quadratic after a quote left open.
    csv_set_blk_size(&parser_, 128 + start.rest.size() / 64);
  }
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;
  ~RowReader() { csv_free(&parser_); }

  // False at the end of the text, or at a row with broken quotes.
  bool next() {
    if (position_.rest.empty()) return false;
    row_.restart(position_.line);
    row_ended_ = false;

    while (!row_ended_ && !broken_ && !position_.rest.empty()) feed(take_line(position_));
    if (!row_ended_ && !broken_) broken_ = csv_fini(&parser_, on_cell, on_row_end, this) != 0;
    return !broken_;
  }

  bool next_filled() {
    while (next()) {
      if (!row_.is_blank()) return true;
    }
    return false;
  }

  const CsvRow& row() const { return row_; }
  TextPosition position() const { return position_; }
  bool broken() const { return broken_; }

 private:
  static constexpr unsigned char kStrict = CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL;

  static void on_cell(void* letters, std::size_t size, void* reader) {
    static_cast<RowReader*>(reader)->row_.append({static_cast<const char*>(letters), size});
  }
  static void on_row_end(int /*terminator*/, void* reader) {
    static_cast<RowReader*>(reader)->row_ended_ = true;
  }

  std::size_t parse(std::string_view text) {
    return csv_parse(&parser_, text.data(), text.size(), on_cell, on_row_end, this);
  }

  // Strict, or a quote left open would swallow the rows up to the next quoted cell. Only a quote
  // inside an unquoted cell (12" pizza) is harmless, and is let through.
  void feed(std::string_view line) {
    for (line.remove_prefix(parse(line)); !line.empty(); line.remove_prefix(parse(line))) {
      if (csv_error(&parser_) != CSV_EPARSE) throw std::bad_alloc();
      broken_ = parser_.quoted != 0;
      if (broken_) return;
      csv_set_opts(&parser_, CSV_REPALL_NL);
      line.remove_prefix(parse(line.substr(0, 1)));
      csv_set_opts(&parser_, kStrict);
    }
  }

  csv_parser parser_ = {};
  TextPosition position_;
  CsvRow row_;
  bool row_ended_ = false;
  bool broken_ = false;
};

[[noreturn]] void refuse_quotes(const std::string& file_name, std::int64_t line) {
  throw InputError(fmt::format(
      "{}:{}: a quote opened in this row is never closed, or text follows the closing quote; "
      "close it, and double any quote inside the cell",
      file_name, line));
}

// Excel's first line "sep=;".
std::optional<char> take_declared_delimiter(TextPosition& position) {
  TextPosition after = position;
  std::string_view line = take_line(after);
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() < 5 || lower_case(line.substr(0, 4)) != "sep=") return std::nullopt;
  if (line[4] == '\n' || line[4] == '"') return std::nullopt;
  position = after;
  return line[4];
}

// A name without regard to spacing, or to the case of ASCII and Latin-1 letters.
std::string fold(std::string_view name) {
  const std::string lowered = lower_case(trim(name));
  std::string folded;
  for (const char letter : lowered) {
    const auto byte = static_cast<unsigned char>(letter);
    if (folded.ends_with('\xC3') && byte <= 0x9E) {
      folded += static_cast<char>(byte + 0x20);
      continue;
    }
    const bool no_break_space = folded.ends_with('\xC2') && byte == 0xA0;
    if (no_break_space) folded.pop_back();
    if (!no_break_space && letter != ' ' && letter != '\n') {
      folded += letter;
    } else if (!folded.ends_with(' ')) {
      folded += ' ';
    }
  }
  return folded;
}

std::vector<std::size_t> columns_named(const CsvRow& row, std::string_view name) {
  const std::string wanted = fold(name);
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (fold(row[i]) == wanted) columns.push_back(i);
  }
  return columns;
}

// A row near the top of the file: a title, the header or data. Each has a delimiter of its own,
// because a title need not follow the table's.
struct TopRow {
  CsvRow cells;
  char delimiter = CsvTable::kNoDelimiter;
  TextPosition end;

  bool has_number() const { return std::ranges::any_of(cells.filled_cells(), is_number); }
  bool looks_like_data() const {
    const auto is_missing = [](const std::string& cell) { return MissingCells().has(cell); };
    return has_number() || std::ranges::any_of(cells.filled_cells(), is_missing);
  }
};

// Splits by the first delimiter under which the next row has as many cells, or else into the most
// cells. Empty if the quotes are broken under every delimiter.
std::optional<TopRow> split_row(TextPosition start, std::string_view delimiters) {
  std::optional<TopRow> widest;
  for (const char delimiter : delimiters) {
    RowReader reader(start, delimiter);
    if (!reader.next()) continue;
    TopRow row = {reader.row(), delimiter, reader.position()};
    if (row.cells.filled_cells().size() > 1 && reader.next_filled() &&
        reader.row().size() == row.cells.size()) {
      return row;
    }
    if (!widest || row.cells.size() > widest->cells.size()) widest = std::move(row);
  }
  return widest;
}

struct Top {
  std::vector<TopRow> rows;
  std::optional<std::int64_t> open_quote;  // the first line with an odd number of quotes
};

Top read_top(TextPosition position, std::string_view delimiters, std::string_view column_name) {
  position.rest = position.rest.substr(0, kMostTopBytes);
  Top top;
  for (std::size_t tried = 0; tried < kMostTopRows && !position.rest.empty();) {
    TextPosition next_line = position;
    const std::string_view line = take_line(next_line);
    // A line that is the name and no more heads a single column, even if the name has a comma.
    const bool is_name = delimiters.size() > 1 && fold(line) == fold(column_name);
    std::optional<TopRow> row =
        split_row(position, is_name ? std::string_view(&CsvTable::kNoDelimiter, 1) : delimiters);

    const bool one_line = !row || row->end.line == next_line.line;
    if (one_line && !top.open_quote && std::ranges::count(line, '"') % 2 == 1) {
      top.open_quote = position.line;
    }
    position = row ? row->end : next_line;
    if (row && row->cells.is_blank()) continue;
    if (row) top.rows.push_back(std::move(*row));
    ++tried;
  }
  return top;
}

// The first row that holds the name, unless it turns out to be a title with the header below it.
const TopRow* find_header(const std::vector<TopRow>& rows, std::string_view column_name) {
  const TopRow* header = nullptr;
  std::size_t header_names = 0;
  for (const TopRow& row : rows) {
    if (header != nullptr && row.has_number()) break;
    if (columns_named(row.cells, column_name).empty()) continue;
    const std::size_t names = row.cells.filled_cells().size();
    if (header_names > 1 && names <= header_names) continue;
    header = &row;
    header_names = names;
  }
  return header;
}

bool ends_empty(const CsvRow& row) { return row.size() > 1 && row[row.size() - 1].empty(); }

[[noreturn]] void refuse_missing_column(const Top& top, const std::string& file_name,
                                        std::string_view column_name) {
  auto header = std::ranges::adjacent_find(top.rows, [](const TopRow& above, const TopRow& below) {
    return !above.looks_like_data() && below.looks_like_data();
  });
  // Among rows of data, one with no number may only have an empty cell.
  if (header == top.rows.end() || (top.rows[0].looks_like_data() && ends_empty(header->cells))) {
    header = top.rows.begin();
  }
  if (top.open_quote && (top.rows.empty() || *top.open_quote <= header->cells.line())) {
    refuse_quotes(file_name, *top.open_quote);
  }
  if (top.rows.empty()) throw InputError(fmt::format("{}: the file is empty", file_name));

  const std::vector<std::string> names = header->cells.filled_cells();
  std::string advice = suggest(column_name, names);
  const auto is_similar = [&](const std::string& name) {
    return fold(name).find(fold(column_name)) != std::string::npos;
  };
  if (header->looks_like_data() && std::ranges::none_of(names, is_similar)) {
    advice = fmt::format(
        "the file seems to have no header, as this row holds data ({}); add a header row that "
        "names each column, with {} above the values",
        quote(fmt::format("{}", fmt::join(names, ", "))), quote(column_name));
  }
  throw InputError(fmt::format("{}:{}: no column {}; {}", file_name, header->cells.line(),
                               quote(column_name), advice));
}

}  // namespace

std::string_view CsvRow::operator[](std::size_t index) const {
  if (index >= size()) return {};
  const std::size_t begin = index == 0 ? 0 : ends_[index - 1];
  return trim(std::string_view(letters_).substr(begin, ends_[index] - begin));
}

std::vector<std::string> CsvRow::filled_cells() const {
  std::vector<std::string> cells;
  for (std::size_t i = 0; i < size(); ++i) {
    if (!(*this)[i].empty()) cells.emplace_back((*this)[i]);
  }
  return cells;
}

bool CsvRow::is_blank() const { return trim(letters_).empty(); }

void CsvRow::restart(std::int64_t line) {
  line_ = line;
  letters_.clear();
  ends_.clear();
}

void CsvRow::append(std::string_view cell) {
  letters_ += cell;
  ends_.push_back(letters_.size());
}

CsvTable::CsvTable(std::string_view text, std::string file_name, std::string_view column_name)
    : file_name_(std::move(file_name)), column_name_(column_name) {
  TextPosition start = {text};
  const std::optional<char> declared = take_declared_delimiter(start);
  const Top top =
      read_top(start, declared ? std::string_view(&*declared, 1) : kDelimiters, column_name);
  const TopRow* const header = find_header(top.rows, column_name);
  if (header == nullptr) refuse_missing_column(top, file_name_, column_name);

  const std::vector<std::size_t> columns = columns_named(header->cells, column_name);
  if (columns.size() > 1) {
    refuse(header->cells.line(), fmt::format("columns {} and {} both have this name; rename one",
                                             columns[0] + 1, columns[1] + 1));
  }
  column_ = columns.front();
  header_ = header->cells;
  for (std::size_t i = 0; i < header_.size(); ++i) {
    if (!header_[i].empty()) named_columns_ = i + 1;
  }
  delimiter_ = declared || header_.size() > 1 ? header->delimiter : kNoDelimiter;
  body_ = {text.substr(header->end.rest.data() - text.data()), header->end.line};
}

void CsvTable::for_each_row(const std::function<bool(const CsvRow&)>& visit) const {
  RowReader reader(body_, delimiter_);
  bool is_first = true;
  for (; reader.next(); is_first = false) {
    check_width(reader.row(), is_first);
    if (!visit(reader.row())) return;
  }
  if (!reader.broken()) return;
  if (is_first && delimiter_ == kNoDelimiter) {
    refuse(reader.row().line(),
           fmt::format("the row has text after its quoted cell; {}", kRowNames));
  }
  refuse_quotes(file_name_, reader.row().line());
}

void CsvTable::check_width(const CsvRow& row, bool is_first) const {
  if (row.size() == header_.size() || row.is_blank()) return;
  const auto refuse_width = [&](std::string_view remedy) {
    refuse(row.line(),
           fmt::format("the row has {} but the header has {}; {}",
                       counted(static_cast<Count>(row.size()), "cell"), header_.size(), remedy));
  };
  // A note under the table has nothing that could pass for a value.
  if (row.size() < named_columns_ && (row.size() > 1 || is_number(row[0]))) {
    refuse_width("its cells may have shifted, so fill in the missing ones or delete the row");
  }
  for (std::size_t i = header_.size(); i < row.size(); ++i) {
    // Between commas even an empty extra cell is suspect: an unquoted "2,5" may have pushed it
    // there.
    if (row[i].empty() && delimiter_ != ',') continue;
    const std::string_view remedy =
        delimiter_ == ',' ? "quote cells with a decimal comma or any other comma, or save the file "
                            "with semicolons"
                          : "quote cells that hold the delimiter, or name every column";
    const bool may_have_row_names = is_first && row.size() == header_.size() + 1;
    refuse_width(may_have_row_names ? fmt::format("{}; or else {}", kRowNames, remedy) : remedy);
  }
}

void CsvTable::refuse(std::string_view cause) const {
  throw InputError(fmt::format("{}: column {}: {}", file_name_, quote(column_name_), cause));
}

void CsvTable::refuse(std::int64_t line, std::string_view cause) const {
  throw InputError(
      fmt::format("{}:{}: column {}: {}", file_name_, line, quote(column_name_), cause));
}

}  // namespace contractlab::detail
