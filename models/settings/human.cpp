#include "contractlab/models/settings/human.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <sstream>
#include <string_view>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

struct Unit {
  const char* name;
  double size;
};

template <std::size_t kSize>
std::string in_largest_unit(double amount, const std::array<Unit, kSize>& units) {
  Unit chosen = units.front();
  for (const Unit unit : units) {
    if (amount >= 1.5 * unit.size) chosen = unit;
  }
  const double scaled = amount / chosen.size;
  return scaled < 9.95 ? fmt::format("{:.2g} {}", scaled, chosen.name)
                       : fmt::format("{:.0f} {}", scaled, chosen.name);
}

template <typename Number>
std::optional<Number> parse_whole_of(std::string text) {
  std::erase(text, '_');
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

std::optional<double> parse_clock_time(const std::string& text) {
  std::istringstream fields(text);
  double seconds = 0;
  for (std::string field; std::getline(fields, field, ':');) {
    const auto part = parse_whole_of<double>(field);
    if (!part || *part < 0) return {};
    seconds = 60 * seconds + *part;
  }
  return seconds;
}

// Slurm's D-H, D-H:M and D-H:M:S.
std::optional<double> parse_days_and_hours(const std::string& text) {
  const std::size_t dash = text.find_first_not_of("0123456789");
  if (dash == 0 || dash == std::string::npos || text[dash] != '-') return {};
  const std::string clock = text.substr(dash + 1);
  const auto colons = std::ranges::count(clock, ':');
  if (clock.empty() || clock.ends_with(':') || colons > 2 ||
      clock.find_first_not_of("0123456789:") != std::string::npos) {
    return {};
  }
  const auto days = parse_whole_of<double>(text.substr(0, dash));
  const auto rest = parse_clock_time(clock);
  if (!days || !rest) return {};
  return 86400 * *days + *rest * std::pow(60, 2 - colons);
}

std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; });
}

}  // namespace

std::string human_duration(double seconds) {
  static constexpr std::array<Unit, 7> kUnits = {{{"us", 1e-6},
                                                  {"ms", 1e-3},
                                                  {"s", 1},
                                                  {"min", 60},
                                                  {"hours", 3600},
                                                  {"days", 86400},
                                                  {"years", 365.25 * 86400}}};
  return in_largest_unit(seconds, kUnits);
}

std::string human_bytes(double bytes) {
  static constexpr std::array<Unit, 5> kUnits = {
      {{"bytes", 1}, {"kB", 1e3}, {"MB", 1e6}, {"GB", 1e9}, {"TB", 1e12}}};
  return in_largest_unit(bytes, kUnits);
}

std::string human_count(Count count) {
  const std::string digits = std::to_string(count);
  const bool round = count >= 10'000 && digits.find_first_not_of('0', 1) == std::string::npos;
  return round ? fmt::format("{}e{}", digits.front(), digits.size() - 1) : digits;
}

std::string counted(Count count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string human_number(double value, int digits) {
  if (std::isnan(value)) return "-";
  const std::string rounded = fmt::format("{:.{}g}", value, digits);
  const bool short_in_full = std::abs(value) >= 1 && std::abs(value) < 1e5;  // 220, not 2.2e+02
  return short_in_full ? fmt::format("{}", parse_whole_of<double>(rounded).value_or(value))
                       : rounded;
}

std::string human_decimal(double value, int decimals) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, decimals);
}

Count parse_count(const std::string& option, const std::string& text, Count low, Count high) {
  auto count = parse_whole_of<Count>(text);
  const auto real = parse_whole_of<double>(text);
  if (!count && real && *real == std::floor(*real) && std::abs(*real) <= 0x1p53) {
    count = static_cast<Count>(*real);
  }
  if (count && *count >= low && *count <= high) return *count;
  throw InputError(fmt::format("{}: must be a whole number from {} to {}, not {}", option, low,
                               high, quote(text)));
}

double parse_number(const std::string& option, const std::string& text) {
  if (const auto value = parse_whole_of<double>(text)) return *value;
  throw InputError(fmt::format("{}: must be a number, not {}", option, quote(text)));
}

double parse_duration(const std::string& option, const std::string& text) {
  static constexpr std::array<Unit, 7> kUnits = {
      {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}}};
  if (lower_case(text) == "unlimited" || lower_case(text) == "infinite") return HUGE_VAL;
  if (const auto seconds = parse_days_and_hours(text); seconds && *seconds > 0) return *seconds;
  for (const Unit unit : kUnits) {
    if (!text.ends_with(unit.name) || std::ranges::count(text, ':') > (unit.size == 1 ? 2 : 0)) {
      continue;
    }
    const auto amount =
        parse_clock_time(text.substr(0, text.size() - std::string_view(unit.name).size()));
    if (amount && *amount > 0) return *amount * unit.size;
  }
  throw InputError(
      fmt::format("{}: must be a time such as 90s, 10m, 2h, 1:30:00 or 1-12:00:00, not {}", option,
                  quote(text)));
}

std::string text_table(const std::vector<std::vector<std::string>>& rows,
                       std::size_t text_columns) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width_of(row[i]));
  }
  std::string table;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string gap(widths[i] - width_of(row[i]), ' ');
      table += "  ";
      table += i < text_columns ? row[i] + gap : gap + row[i];
    }
    table.erase(table.find_last_not_of(' ') + 1);
    table += '\n';
  }
  return table;
}

}  // namespace contractlab::detail
