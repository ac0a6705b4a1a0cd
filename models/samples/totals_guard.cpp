#include "contractlab/models/samples/totals_guard.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr std::int64_t kTooManyForChance = 5;
// Spreadsheets compute with the exact values and save the rounded ones.
constexpr double kSumTolerance = 1e-4;
constexpr double kMeanTolerance = 1e-2;

bool is_near(double value, double target, double tolerance) {
  return std::abs(value - target) <= tolerance * std::abs(value);
}

constexpr auto kTotalWords = std::to_array<std::string_view>(
    {"total", "totals", "subtotal", "sum", "summe", "gesamt", "gesamtergebnis", "somme", "totale",
     "totaal", "suma", "summa", "toplam"});
constexpr auto kMeanWords =
    std::to_array<std::string_view>({"average", "avg", "mean", "mittelwert", "moyenne"});

// Whether a cell starts or ends with one of the words, as in "Total:" and "Grand total".
bool has_label(const CsvRow& row, const auto& words) {
  return std::ranges::any_of(row.filled_cells(), [&](const std::string& cell) {
    const std::string label = lower_case(trim(std::string_view(cell).substr(0, cell.find(':'))));
    const std::string first = label.substr(0, label.find(' '));
    const std::string last = label.substr(label.rfind(' ') + 1);
    return std::ranges::any_of(words, [&](auto word) { return word == first || word == last; });
  });
}

}  // namespace

void TotalsGuard::add(const CsvRow& row, double value) {
  sum_above_ += last_value_;
  nonzero_above_ += last_value_ != 0 ? 1 : 0;
  last_row_ = row;
  last_value_ = value;
  if (++rows_ == 1) {
    first_row_ = row;
    first_value_ = value;
  }
  if (last_is_sum() && has_label(row, kTotalWords)) refuse(row);
}

void TotalsGuard::check_ends() const {
  if (rows_ < 2) return;
  const bool unlabelled_total =
      last_is_sum() && (last_row_[0].empty() || nonzero_above_ >= kTooManyForChance);
  const bool mean = is_near(last_value_, sum_above_ / (rows_ - 1), kMeanTolerance) &&
                    has_label(last_row_, kMeanWords);
  if (unlabelled_total || mean || has_label(last_row_, kTotalWords)) refuse(last_row_);

  const double sum_below = sum_above_ + last_value_ - first_value_;
  if (is_near(first_value_, sum_below, kSumTolerance) && has_label(first_row_, kTotalWords)) {
    refuse(first_row_);
  }
}

bool TotalsGuard::last_is_sum() const {
  return nonzero_above_ >= 2 && is_near(last_value_, sum_above_, kSumTolerance);
}

void TotalsGuard::refuse(const CsvRow& row) const {
  table_.refuse(row.line(), fmt::format("{} looks like a totals row; delete the row, or move it "
                                        "among the others if it is a sample",
                                        quote(row[table_.column()])));
}

}  // namespace contractlab::detail
