#include "contractlab/models/samples/missing_cells.hpp"

#include <algorithm>
#include <array>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// No dash, which is how accountants write zero, and no error such as #DIV/0!, which is a fault.
constexpr auto kUsual = std::to_array<std::string_view>(
    {"na",   "n/a",    "n.a.",   "#n/a", "#na", "#n/a n/a", "<na>", "#nv", "#n/d",    "#n/b", "nan",
     "-nan", "(null)", "[null]", "null", "\\n", "<null>",   "none", "nil", "missing", "."});

}  // namespace

MissingCells::MissingCells(const std::vector<std::string>& spellings) {
  for (const std::string& spelling : spellings) {
    spellings_.push_back(lower_case(trim(spelling)));
    const bool plain = spellings_.back().find_first_not_of("-.0123456789e+") == std::string::npos;
    const auto code = parse_number(spelling, '.');
    if (plain && code) codes_.push_back(code->value);
  }
}

bool MissingCells::has(std::string_view cell) const {
  if (cell.empty()) return true;
  const bool starts_as_number = cell.front() >= '0' && cell.front() <= '9';
  if (starts_as_number && spellings_.empty()) return false;  // by far the commonest case
  const std::string lowered = lower_case(cell);
  return std::ranges::count(kUsual, lowered) + std::ranges::count(spellings_, lowered) > 0;
}

bool MissingCells::has(double value) const { return std::ranges::count(codes_, value) > 0; }

}  // namespace contractlab::detail
