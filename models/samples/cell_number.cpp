#include "contractlab/models/samples/cell_number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <span>
#include <string>
#include <utility>

#include "contractlab/models/samples/currency.hpp"

namespace contractlab::detail {
namespace {

using Spellings = std::span<const std::string_view>;

// Plain, tab, line end, no-break, figure, thin, narrow no-break, zero-width and ideographic, and
// the marks of direction that surround an amount in Arabic or Hebrew.
constexpr auto kSpaces =
    std::to_array<std::string_view>({" ", "\t", "\n", "\u00A0", "\u2007", "\u2009", "\u202F",
                                     "\u200B", "\u3000", "\u200E", "\u200F"});

constexpr auto kThousandsSeparators = std::to_array<std::string_view>(
    {",", ".", "'", "\u2019", " ", "\u00A0", "\u2007", "\u2009", "\u202F"});

constexpr auto kSigns = std::to_array<std::string_view>({"+", "-", "\u2212"});

constexpr auto kDashes = std::to_array<std::string_view>({"-", "\u2212", "\u2013", "\u2014"});

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// Each take_ function removes what it finds from `text` and returns it, or returns "".

std::string_view take_front(std::string_view& text, Spellings spellings) {
  if (text.empty() || is_digit(text.front())) return {};  // by far the commonest case
  for (const std::string_view spelling : spellings) {
    if (text.front() != spelling.front() || !text.starts_with(spelling)) continue;
    text.remove_prefix(spelling.size());
    return spelling;
  }
  return {};
}

std::string_view take_back(std::string_view& text, Spellings spellings) {
  if (text.empty() || is_digit(text.back())) return {};
  for (const std::string_view spelling : spellings) {
    if (text.back() != spelling.back() || !text.ends_with(spelling)) continue;
    text.remove_suffix(spelling.size());
    return spelling;
  }
  return {};
}

std::string_view take_digits(std::string_view& text) {
  const auto end = std::ranges::find_if_not(text, is_digit);
  const std::string_view digits = text.substr(0, end - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

// Accountants write a negative amount in brackets.
std::string_view take_brackets(std::string_view& text) {
  if (!text.starts_with('(') || !text.ends_with(')')) return {};
  text = trim(text.substr(1, text.size() - 2));
  return "()";
}

std::string_view take_sign(std::string_view& text) {
  const std::string_view brackets = take_brackets(text);
  return brackets.empty() ? take_front(text, kSigns) : brackets;
}

bool is_currency(std::string_view text) { return is_currency_sign(text) || is_currency_code(text); }

bool borders_currency(char letter) {
  return is_digit(letter) || letter == '+' || letter == '-' || letter == '(' || letter == ')';
}

// The first dot of "Rs.5" belongs to the currency, and that of "$.5" to the number.
std::string_view take_front_currency(std::string_view& text) {
  if (text.empty() || is_digit(text.front())) return {};
  std::size_t end = std::ranges::find_if(text, borders_currency) - text.begin();
  for (const std::string_view dash : kDashes) end = std::min(end, text.substr(0, end).find(dash));
  std::string_view currency = trim(text.substr(0, end));
  if (!is_currency(currency)) {
    if (!currency.ends_with('.') && !currency.ends_with(',')) return {};
    currency.remove_suffix(1);
    if (!is_currency(currency)) return {};
  }
  text = trim(trim(text).substr(currency.size()));
  return trim(currency);
}

std::string_view take_back_currency(std::string_view& text) {
  if (text.empty() || is_digit(text.back())) return {};
  std::string_view currency =
      text.substr(text.rend() - std::find_if(text.rbegin(), text.rend(), borders_currency));
  if (currency.starts_with('.') || currency.starts_with(',')) currency.remove_prefix(1);
  take_front(currency, kDashes);
  currency = trim(currency);
  if (!is_currency(currency)) return {};
  text = trim(text.substr(0, text.size() - currency.size()));
  return currency;
}

// On one side, or a sign on one and a code on the other, as in "$5 USD".
std::optional<std::string> take_currency(std::string_view& text) {
  const std::string_view front = take_front_currency(text);
  const std::string_view back = take_back_currency(text);
  if (front.empty() || back.empty()) return std::string(front.empty() ? back : front);
  if (is_currency_code(front) == is_currency_code(back)) return std::nullopt;
  return std::string(front).append(" ").append(back);
}

// The digits of "1,234,567", or of the Indian "12,34,567".
std::optional<std::string> ungroup(std::string_view whole) {
  std::string digits(take_digits(whole));
  if (digits.empty() || digits.size() > 3 || digits.front() == '0') return std::nullopt;
  const std::size_t leading = digits.size();
  std::string_view separator;
  std::size_t inner_size = 0;
  while (!whole.empty()) {
    const std::string_view found = take_front(whole, kThousandsSeparators);
    if (separator.empty()) separator = found;
    if (found.empty() || found != separator) return std::nullopt;
    const std::string_view group = take_digits(whole);
    if (inner_size == 0) inner_size = group.size() == 2 && separator == "," && leading < 3 ? 2 : 3;
    if (group.size() != (whole.empty() ? 3 : inner_size)) return std::nullopt;
    digits += group;
  }
  return digits;
}

std::optional<double> parse_plain(std::string_view text) {
  // from_chars would also take a second sign, "inf" and "nan".
  if (text.empty() || !(is_digit(text.front()) || text.front() == '.')) return std::nullopt;
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

std::optional<double> parse_magnitude(std::string_view text, char decimal_mark) {
  const std::size_t mark = std::min(text.find(decimal_mark), text.size());
  const std::string_view whole = text.substr(0, mark);
  std::string_view fraction = text.substr(std::min(mark + 1, text.size()));
  if (is_dash(fraction)) fraction = {};  // "12,-" is a whole amount
  const bool has_mark = mark < text.size();
  if (decimal_mark == '.' || (!has_mark && text.find('.') == std::string_view::npos)) {
    if (const auto value = parse_plain(text)) return value;
  }

  std::optional<std::string> plain;
  if (std::ranges::all_of(whole, is_digit)) {
    plain = whole;
  } else if (std::ranges::all_of(fraction, is_digit)) {  // no exponent after grouped digits
    plain = ungroup(whole);
  }
  if (!plain) return std::nullopt;
  if (has_mark) plain->append(".").append(fraction);
  return parse_plain(*plain);
}

}  // namespace

std::string_view trim(std::string_view cell) {
  while (!take_front(cell, kSpaces).empty() || !take_back(cell, kSpaces).empty()) {
  }
  return cell;
}

bool is_dash(std::string_view cell) { return std::ranges::count(kDashes, cell) > 0; }

std::optional<CellNumber> parse_number(std::string_view cell, char decimal_mark) {
  cell = trim(cell);
  std::string_view sign = take_sign(cell);
  std::optional<std::string> currency = take_currency(cell);
  if (!currency) return std::nullopt;
  if (!currency->empty() && (sign.empty() ? is_dash(cell) : is_dash(sign) && cell.empty())) {
    return CellNumber{0, std::move(*currency), true};
  }
  if (sign.empty()) sign = take_sign(cell);  // "$-5" as well as "-$5"
  const std::optional<double> magnitude = parse_magnitude(cell, decimal_mark);
  if (!magnitude) return std::nullopt;
  return CellNumber{sign.empty() || sign == "+" ? *magnitude : -*magnitude, std::move(*currency)};
}

bool is_number(std::string_view cell) { return parse_number(cell, '.') || parse_number(cell, ','); }

}  // namespace contractlab::detail
