#include "contractlab/models/samples/count_column.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <set>
#include <string_view>
#include <vector>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kRowsLookedAt = 2000;

// These mean a quantity in any name, as in "Order Qty".
constexpr auto kQuantityWords = std::to_array<std::string_view>(
    {"qty",        "quantity",   "quantities", "freq",     "frequency",  "sold",       "menge",
     "häufigkeit", "stück",      "stückzahl",  "cantidad", "frecuencia", "quantité",   "quantite",
     "effectif",   "quantidade", "qtd",        "quantità", "ilość",      "количество", "数量"});
// These may count something else, as in "passenger_count" and "Anzahl Zimmer".
constexpr auto kCountWords = std::to_array<std::string_view>(
    {"count", "counts", "cnt", "n", "units", "unidades", "anzahl", "aantal", "antal", "buyers",
     "customers", "respondents", "orders", "purchases", "transactions", "sales", "volume"});
constexpr auto kFillerWords =
    std::to_array<std::string_view>({"num", "number", "no", "of", "total", "buyer", "customer"});
constexpr auto kLabelWords = std::to_array<std::string_view>(
    {"id", "code", "key", "index", "sku", "zip", "year", "month", "week", "day", "date", "age"});

// Splits at punctuation, and where a capital follows a small letter.
std::vector<std::string> words_in_name(std::string_view name) {
  std::vector<std::string> words = {""};
  bool after_small = false;
  for (const char letter : name) {
    const bool is_small = letter >= 'a' && letter <= 'z';
    const bool is_capital = letter >= 'A' && letter <= 'Z';
    const bool is_letter = is_small || is_capital || static_cast<unsigned char>(letter) >= 0x80;
    if (!is_letter || (is_capital && after_small)) words.emplace_back();
    if (is_letter) words.back() += lower_case({&letter, 1});
    after_small = is_small;
  }
  std::erase(words, "");
  return words;
}

// In the order of how little the cells must add.
enum class NameHint { kCounts, kCountsSomething, kNone, kLabel };

NameHint hint_of(std::string_view name) {
  const std::vector<std::string> words = words_in_name(name);
  const auto among = [&](const auto& list) {
    return std::ranges::count_if(
        words, [&](const std::string& word) { return std::ranges::count(list, word) > 0; });
  };
  if (words.empty() || among(kLabelWords) > 0) return NameHint::kLabel;
  if (among(kQuantityWords) > 0) return NameHint::kCounts;
  if (among(kCountWords) == 0) return NameHint::kNone;
  return among(kCountWords) + among(kFillerWords) == std::ssize(words) ? NameHint::kCounts
                                                                       : NameHint::kCountsSomething;
}

struct Candidate {
  std::size_t column;
  NameHint hint;
  std::vector<double> values = {};
  bool is_whole = true;

  void add(std::string_view cell) {
    for (const char mark : {'.', ','}) {
      const auto number = parse_number(cell, mark);
      if (!number || !number->currency.empty() || number->value != std::floor(number->value)) {
        continue;
      }
      values.push_back(number->value);
      return;
    }
    is_whole = false;
  }

  // Equal counts change no share.
  bool may_count() const {
    return is_whole && std::ranges::adjacent_find(values, std::not_equal_to()) != values.end();
  }
  bool looks_like_labels() const {
    const auto [least, most] = std::ranges::minmax(values);
    const bool are_years = least >= 1900 && most <= 2100;
    const bool are_serial = std::set(values.begin(), values.end()).size() == values.size() &&
                            most - least < 2 * static_cast<double>(values.size());
    return least < 0 || are_years || are_serial || std::ranges::is_sorted(values);
  }
};

}  // namespace

std::optional<std::string> find_count_column(const CsvTable& table, const MissingCells& missing) {
  const CsvRow& header = table.header();
  std::vector<Candidate> candidates;
  for (std::size_t i = 0; i < header.size(); ++i) {
    const NameHint hint = hint_of(header[i]);
    const NameHint weakest = header.size() == 2 ? NameHint::kNone : NameHint::kCountsSomething;
    if (i != table.column() && hint <= weakest) candidates.push_back({i, hint});
  }
  if (candidates.empty()) return {};

  std::vector<double> prices;
  table.for_each_row([&](const CsvRow& row) {
    const std::string_view cell = row[table.column()];
    auto price = parse_number(cell, '.');
    if (!price) price = parse_number(cell, ',');
    if (!price) return true;
    prices.push_back(price->value);
    for (Candidate& other : candidates) {
      if (!missing.has(row[other.column])) other.add(row[other.column]);
    }
    return prices.size() < kRowsLookedAt;
  });

  // A table of counts gives each price once, and in order.
  const bool is_price_list =
      prices.size() > 2 &&
      (std::ranges::adjacent_find(prices, std::greater_equal()) == prices.end() ||
       std::ranges::adjacent_find(prices, std::less_equal()) == prices.end());
  std::ranges::stable_sort(candidates, {}, &Candidate::hint);
  for (const Candidate& other : candidates) {
    if (!other.may_count()) continue;
    if (other.hint == NameHint::kCounts ||
        (is_price_list &&
         (other.hint == NameHint::kCountsSomething || !other.looks_like_labels()))) {
      return std::string(header[other.column]);
    }
  }
  return {};
}

}  // namespace contractlab::detail
