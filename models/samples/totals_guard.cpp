#include "contractlab/models/samples/totals_guard.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// How many rows a sum must cover to be no coincidence, without a label and with any.
constexpr std::int64_t kTooManyForChance = 5;
constexpr std::int64_t kEnoughWithALabel = 3;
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

[[noreturn]] void refuse_totals(const CsvTable& table, const CsvRow& row) {
  table.refuse(
      row.line(),
      fmt::format("{} looks like a totals row, which sums up others; delete the row, or move it "
                  "among them if it is a sample",
                  quote(row[table.column()])));
}

}  // namespace

void TotalsGuard::add(const CsvRow& row, double value) {
  for (Suspect& suspect : suspects_) {
    const bool is_next_subtotal =
        suspect.rows_below >= kEnoughWithALabel && is_near(value, suspect.sum_below, kSumTolerance);
    if (is_next_subtotal && suspect.rows_above >= kEnoughWithALabel) {
      refuse_totals(table_, suspect.row);
    }
    suspect.as_large_below += value >= suspect.value ? 1 : 0;
    ++suspect.rows_below;
    suspect.sum_below += value;
  }
  if (nonzero_ >= 2 && value != 0 && is_near(value, sum_, kSumTolerance)) {
    if (has_label(row, kTotalWords)) refuse_totals(table_, row);
    suspects_.push_back({row, value, nonzero_});
  }
  if (++rows_ == 1) {
    first_row_ = row;
    first_value_ = value;
  }
  last_row_ = row;
  last_value_ = value;
  sum_ += value;
  nonzero_ += value != 0 ? 1 : 0;
}

void TotalsGuard::finish() const {
  constexpr std::int64_t kMostGrandTotals = 2;  // as with and without tax
  for (const Suspect& suspect : suspects_) {
    const bool has_text = !std::ranges::all_of(suspect.row.filled_cells(), is_number);
    const bool is_unnamed_last = suspect.rows_below == 0 && suspect.row[0].empty();
    const bool covers_many =
        suspect.rows_above >= (has_text ? kEnoughWithALabel : kTooManyForChance);
    if (is_unnamed_last || (covers_many && suspect.as_large_below <= kMostGrandTotals)) {
      refuse_totals(table_, suspect.row);
    }
  }
  if (rows_ < 2) return;
  const double mean_above = (sum_ - last_value_) / static_cast<double>(rows_ - 1);
  if (has_label(last_row_, kTotalWords) ||
      (is_near(last_value_, mean_above, kMeanTolerance) && has_label(last_row_, kMeanWords))) {
    refuse_totals(table_, last_row_);
  }
  if (is_near(first_value_, sum_ - first_value_, kSumTolerance) &&
      (nonzero_ > kTooManyForChance || has_label(first_row_, kTotalWords))) {
    refuse_totals(table_, first_row_);
  }
}

void RowTotalsGuard::add(const CsvTable& table, const CsvRow& row, std::span<const double> values) {
  std::size_t sums = 0;
  has_last_a_mean_ = false;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] != 0 && rows_ >= 2) {
      sums += is_near(values[i], sums_[i], kSumTolerance) ? 1 : 0;
      has_last_a_mean_ |= is_near(values[i], sums_[i] / static_cast<double>(rows_), kMeanTolerance);
    }
    sums_[i] += values[i];
  }
  if ((sums > 0 || rows_ == 0) && has_label(row, kTotalWords)) refuse_totals(table, row);
  is_last_a_sum_ =
      sums == values.size() && rows_ >= (sums > 1 ? kEnoughWithALabel : kTooManyForChance);
  last_row_ = row;
  ++rows_;
}

void RowTotalsGuard::finish(const CsvTable& table) const {
  if (is_last_a_sum_ || has_label(last_row_, kTotalWords) ||
      (has_last_a_mean_ && has_label(last_row_, kMeanWords))) {
    refuse_totals(table, last_row_);
  }
}

}  // namespace contractlab::detail
