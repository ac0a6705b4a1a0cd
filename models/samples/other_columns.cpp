#include "contractlab/models/samples/other_columns.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// Each list has a space on both sides of each word.

// These mean a quantity in any name, as in "Order Qty".
constexpr std::string_view kQuantityWords =
    " qty quantity quantities freq frequency sold menge häufigkeit stück stückzahl cantidad "
    "frecuencia quantité quantite effectif quantidade qtd quantità ilość количество 数量 ";
// These may count something else, as in "passenger_count" and "Anzahl Zimmer".
constexpr std::string_view kCountWords =
    " count counts cnt n units unidades anzahl aantal antal buyers customers respondents people "
    "orders purchases transactions sales volume ";
constexpr std::string_view kFillerWords = " num number no of total buyer customer ";
constexpr std::string_view kLabelWords = " id code key index sku zip year month week day date age ";
constexpr std::string_view kShownWords =
    " visitors visits views impressions sessions shown asked offered trials traffic ";
constexpr std::string_view kSoldWords =
    " sold sales bought purchased purchase purchases converted conversions accepted yes orders "
    "units ";
constexpr std::string_view kAnswers = " 0 1 yes no y n true false ";

bool is_among(const std::string& word, std::string_view list) {
  return list.find(" " + word + " ") != std::string_view::npos;
}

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

// The first rows of one column.
struct OtherColumn {
  std::string name;
  std::vector<std::string> words = words_in_name(name);
  std::vector<double> values = {};
  bool is_whole = true;
  bool holds_answers = true;  // each cell is a yes or a no
  std::set<std::string> answers = {};

  std::ptrdiff_t words_among(std::string_view list) const {
    return std::ranges::count_if(words, [&](const auto& word) { return is_among(word, list); });
  }

  bool is_named(std::string_view list) const {
    return words_among(list) > 0 && words_among(kLabelWords) == 0;
  }

  void add(std::string_view cell) {
    holds_answers = holds_answers && is_among(*answers.insert(lower_case(cell)).first, kAnswers);
    for (const char mark : {'.', ','}) {
      const auto number = parse_number(cell, mark);
      if (number && number->currency.empty() && number->value == std::floor(number->value)) {
        return values.push_back(number->value);
      }
    }
    is_whole = false;
  }

  bool holds_counts() const { return is_whole && !values.empty(); }

  bool looks_like_labels() const {
    const auto [least, most] = std::ranges::minmax(values);
    const bool are_years = least >= 1900 && most <= 2100;
    const bool are_serial = std::set(values.begin(), values.end()).size() == values.size() &&
                            most - least < 2 * static_cast<double>(values.size());
    return words.empty() || words_among(kLabelWords) > 0 || least < 0 || are_years || are_serial ||
           std::ranges::is_sorted(values);
  }

  // A list of prices, each once and in order, needs less of a hint from the name.
  bool counts_buyers(bool is_price_list, bool is_the_only_other) const {
    // Equal counts change no share.
    if (!is_whole || std::ranges::adjacent_find(values, std::not_equal_to()) == values.end()) {
      return false;
    }
    if (is_named(kQuantityWords)) return true;
    if (!is_named(kCountWords)) return is_price_list && is_the_only_other && !looks_like_labels();
    return is_price_list ||
           words_among(kCountWords) + words_among(kFillerWords) == std::ssize(words);
  }
};

}  // namespace

void refuse_counts_and_sales(const CsvTable& table, const MissingCells& missing,
                             const std::optional<std::string>& weights) {
  constexpr std::size_t kRowsLookedAt = 2000;
  std::vector<OtherColumn> others;
  for (std::size_t i = 0; i < table.header().size(); ++i) {
    others.push_back({std::string(table.header()[i])});
  }
  std::vector<double> prices;
  table.for_each_row([&](const CsvRow& row) {
    auto price = parse_number(row[table.column()], '.');
    if (!price) price = parse_number(row[table.column()], ',');
    if (!price) return true;
    prices.push_back(price->value);
    for (std::size_t i = 0; i < others.size(); ++i) {
      if (!missing.has(row[i])) others[i].add(row[i]);
    }
    return prices.size() < kRowsLookedAt;
  });
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(table.column()));

  const bool has_visitors = std::ranges::any_of(others, [](const OtherColumn& other) {
    return other.is_named(kShownWords) && other.holds_counts();
  });
  for (const OtherColumn& other : others) {
    const bool has_sales =
        (other.holds_answers && other.answers.size() > 1) || (has_visitors && other.holds_counts());
    if (!other.is_named(kSoldWords) || !has_sales ||
        (weights && lower_case(*weights) != lower_case(other.name))) {
      continue;
    }
    table.refuse(fmt::format(
        "column {} says who bought at each price, so this is a log of sales and not of what each "
        "buyer would pay; it needs the kind 'sales', or weights = 1 if each row is one buyer's "
        "value",
        quote(other.name)));
  }
  const bool is_price_list =
      prices.size() > 2 &&
      (std::ranges::adjacent_find(prices, std::greater_equal()) == prices.end() ||
       std::ranges::adjacent_find(prices, std::less_equal()) == prices.end());
  for (const OtherColumn& other : others) {
    if (weights || !other.counts_buyers(is_price_list, others.size() == 1)) continue;
    table.refuse(
        fmt::format("column {0} looks like counts; set weights = {0} if a row stands for "
                    "that many buyers, or weights = 1 if each row is one",
                    quote(other.name)));
  }
}

}  // namespace contractlab::detail
