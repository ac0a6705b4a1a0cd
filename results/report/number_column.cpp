#include "contractlab/results/report/number_column.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace contractlab::detail {
namespace {

// Of a number once it is rounded to three digits, so that 9.996 is 1.00 * 10.
int decade_of(double value) {
  const std::string text = fmt::format("{:.2e}", value);
  return std::stoi(text.substr(text.find('e') + 1));
}

bool has_radius(Amount amount) { return amount.radius > 1e-9 * std::abs(amount.value); }

std::string with_commas(double value, int decimals, const char* comma) {
  std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
  const bool is_negative = value < 0 && digits.find_first_of("123456789") != std::string::npos;
  for (std::size_t end = std::min(digits.find('.'), digits.size()); end > 3; end -= 3) {
    digits.insert(end - 3, comma);
  }
  return (is_negative ? "-" : "") + digits;
}

}  // namespace

// The typical number shows two digits of its half-width, and the smallest two or three of its own.
NumberColumn::NumberColumn(const std::vector<Amount>& amounts, int most_digits) {
  double largest = 0;
  for (const Amount amount : amounts) {
    if (std::isfinite(amount.value)) largest = std::max(largest, std::abs(amount.value));
  }
  negligible_ = 1e-15 * largest;
  std::vector<int> wanted;
  bool are_whole = true;
  for (const Amount amount : amounts) {
    if (!std::isfinite(amount.value) || std::abs(amount.value) <= negligible_) continue;
    const int decade = decade_of(amount.value);
    const int digits = has_radius(amount) ? decade - decade_of(amount.radius) + 2 : 4;
    wanted.push_back(std::clamp(digits, 3, std::min(most_digits - 1, 7)) - 1 - decade);
    decimals_ = std::max(decimals_, (has_radius(amount) ? 1 : 2) - decade);
    has_radii_ |= has_radius(amount);
    are_whole &= !has_radius(amount) && amount.value == std::round(amount.value);
  }
  std::ranges::sort(wanted);
  decimals_ = are_whole ? 0 : std::max(decimals_, wanted[wanted.size() / 2]);
  has_powers_ = std::max(decade_of(largest), 0) + 1 + decimals_ > most_digits;
}

std::string NumberColumn::text(double value) const {
  if (!std::isfinite(value)) return std::isnan(value) ? "-" : "inf";
  return has_powers_ ? fmt::format("{:.3e}", value) : with_commas(value, decimals_, ",");
}

std::string NumberColumn::radius_text(Amount amount) const {
  const double least = has_radius(amount) && !has_powers_ ? std::pow(10.0, -decimals_) : 0;
  return text(std::max(amount.radius, least));
}

std::string NumberColumn::latex(Amount amount) const {
  const bool is_bare = !has_radii_ || std::isnan(amount.radius);
  if (has_powers_ && !has_radius(amount) && std::abs(amount.value) <= negligible_) return "0";
  const int decimals = has_powers_ ? 2 : decimals_;
  const int decade = has_powers_ ? decade_of(std::fmax(std::abs(amount.value), amount.radius)) : 0;
  const double unit = std::pow(10.0, decade);
  std::string digits = with_commas(amount.value / unit, decimals, "{,}");
  if (!is_bare) {
    const double radius =
        has_radius(amount) ? std::max(amount.radius / unit, std::pow(10.0, -decimals)) : 0;
    digits += " \\pm " + with_commas(radius, decimals, "{,}");
  }
  if (!has_powers_) return digits;
  return fmt::format("{} \\times 10^{{{}}}", is_bare ? digits : "(" + digits + ")", decade);
}

}  // namespace contractlab::detail
