#include "contractlab/models/parameters.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/settings/setting.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab {
namespace {

using detail::Setting;
using Type = Setting::Type;

void expect(const Parameters& value, Type type) {
  static constexpr std::array kNames = {"true or false", "a number", "text", "a list", "a table"};
  const Type found = value.setting().type;
  if (found == type) return;
  const bool means_range = type == Type::kNumber && (found == Type::kTable || found == Type::kList);
  value.fail("", fmt::format("must be {}, not {}{}", kNames.at(static_cast<std::size_t>(type)),
                             kNames.at(static_cast<std::size_t>(found)),
                             means_range ? " (the market's real numbers can also be { between = "
                                           "[low, high] } or { scale, exponent })"
                                         : ""));
}

bool holds(Range range, double value) {
  return value <= range.high && (range.excludes_low ? value > range.low : value >= range.low);
}

std::string describe(Range range) {
  std::vector<std::string> bounds;
  if (std::isfinite(range.low)) {
    bounds.push_back(fmt::format("{} {}", range.excludes_low ? "above" : "at least", range.low));
  }
  if (std::isfinite(range.high)) bounds.push_back(fmt::format("at most {}", range.high));
  return fmt::format("{}", fmt::join(bounds, " and "));
}

std::string joined(const std::string& path, const std::string& key) {
  const std::string shown = detail::printable(key);
  return path.empty() || key.empty() ? path + shown : path + "." + shown;
}

}  // namespace

Parameters::Parameters(std::shared_ptr<Setting> setting, std::string file, std::string path)
    : setting_(std::move(setting)), file_(std::move(file)), path_(std::move(path)) {}

bool Parameters::has(const std::string& key) const { return setting_->keys.contains(key); }

bool Parameters::has_table(const std::string& key) const {
  return has(key) && setting_->keys.at(key)->type == Type::kTable;
}

double Parameters::number(const std::string& key, Range range,
                          std::optional<double> fallback) const {
  if (fallback) set_default(key, {.type = Type::kNumber, .number = *fallback});
  return child(key).as_number(range);
}

Count Parameters::integer(const std::string& key, Count low, Count high,
                          std::optional<Count> fallback) const {
  if (fallback) set_default(key, {.type = Type::kNumber, .number = static_cast<double>(*fallback)});
  return child(key).as_integer(low, high);
}

bool Parameters::flag(const std::string& key, bool fallback) const {
  set_default(key, {.type = Type::kBoolean, .number = fallback ? 1.0 : 0.0});
  const Parameters value = child(key);
  expect(value, Type::kBoolean);
  return value.setting_->number != 0;
}

std::string Parameters::text(const std::string& key,
                             const std::optional<std::string>& fallback) const {
  if (fallback) set_default(key, {.type = Type::kText, .text = *fallback});
  const Parameters value = child(key);
  expect(value, Type::kText);
  return value.setting_->text;
}

std::string Parameters::choice(const std::string& key, const std::vector<std::string>& choices,
                               const std::optional<std::string>& fallback) const {
  const std::string typed = text(key, fallback);
  std::string chosen = detail::lower_case(typed);
  if (std::ranges::find(choices, chosen) == choices.end()) {
    fail(key, fmt::format("unknown {} {}; {}", key, detail::quote(typed),
                          detail::suggest(typed, choices)));
  }
  setting_->keys.at(key)->text = chosen;
  return chosen;
}

std::vector<double> Parameters::numbers(const std::string& key, Range range) const {
  const std::vector<double>& packed = child(key).setting_->numbers;
  const auto is_in_range = [&](double value) { return holds(range, value); };
  if (!packed.empty() && std::ranges::all_of(packed, is_in_range)) return packed;
  std::vector<double> values;
  for (const Parameters& item : items(key)) values.push_back(item.as_number(range));
  return values;
}

std::vector<Count> Parameters::integers(const std::string& key, Count low, Count high) const {
  std::vector<Count> values;
  for (const Parameters& item : items(key)) values.push_back(item.as_integer(low, high));
  return values;
}

Parameters Parameters::table(const std::string& key) const {
  Parameters value = child(key);
  expect(value, Type::kTable);
  return value;
}

std::vector<Parameters> Parameters::tables(const std::string& key) const {
  std::vector<Parameters> values = items(key);
  for (const Parameters& value : values) expect(value, Type::kTable);
  return values;
}

Setting& Parameters::setting(const std::string& key) const { return *setting_->keys.at(key); }

std::vector<Parameters> Parameters::inner_tables() const {
  const auto is_table = [](const auto& value) { return value->type == Type::kTable; };
  std::vector<Parameters> found;
  for (const auto& [key, value] : setting_->keys) {
    if (is_table(value)) found.push_back(child(key));
    if (value->items.empty() || !std::ranges::all_of(value->items, is_table)) continue;
    std::ranges::copy(items(key), std::back_inserter(found));
  }
  return found;
}

std::string Parameters::written_kind() const {
  return has("kind") ? detail::lower_case(setting("kind").text) : "";
}

void Parameters::allow_only(const std::vector<std::string>& keys) const {
  for (const auto& [key, value] : setting_->keys) {
    if (std::ranges::find(keys, key) == keys.end()) {
      fail(key, "unknown key; " + detail::suggest(key, keys));
    }
  }
}

void Parameters::fail(const std::string& key, const std::string& cause) const {
  throw InputError(place_of(key) + ": " + cause);
}

std::string Parameters::place_of(const std::string& key) const {
  const std::size_t dot = key.find('.');
  if (!has(key) && dot != std::string::npos && has_table(key.substr(0, dot))) {
    return child(key.substr(0, dot)).place_of(key.substr(dot + 1));
  }
  const int line = has(key) && !key.empty() ? setting_->keys.at(key)->line : setting_->line;
  return fmt::format("{}{}: {}", file_, line > 0 ? fmt::format(":{}", line) : "",
                     joined(path_, key));
}

Parameters Parameters::at(std::shared_ptr<Setting> other, std::string path) const {
  Parameters inner(std::move(other), file_, std::move(path));
  inner.max_price_ = max_price_;
  inner.horizon_ = horizon_;
  inner.has_old_defaults_ = has_old_defaults_;
  inner.scrutiny_ = scrutiny_;
  return inner;
}

Parameters Parameters::child(const std::string& key) const {
  if (!has(key)) fail(key, "is required but missing");
  return at(setting_->keys.at(key), joined(path_, key));
}

std::vector<Parameters> Parameters::items(const std::string& key) const {
  const Parameters list = child(key);
  expect(list, Type::kList);

  std::vector<Parameters> values;
  for (const auto& item : items_of(*list.setting_)) {
    values.push_back(at(item, fmt::format("{}[{}]", list.path_, values.size() + 1)));
  }
  if (values.empty()) fail(key, "must not be empty");
  return values;
}

// Defaults are written into the table, so that leaving one out and spelling it out are one study.
void Parameters::set_default(const std::string& key, Setting value) const {
  value.line = setting_->line;
  setting_->keys.try_emplace(key, std::make_shared<Setting>(std::move(value)));
}

double Parameters::as_number(Range range) const {
  expect(*this, Type::kNumber);
  const double value = setting_->number;
  if (!std::isfinite(value)) fail("", fmt::format("must be a finite number, not {}", value));
  if (!holds(range, value)) {
    fail("", fmt::format("must be {}, not {}", describe(range), value));
  }
  return value;
}

Count Parameters::as_integer(Count low, Count high) const {
  constexpr double kExactBelow = 0x1p53;
  const double value = as_number({});
  std::optional<Count> whole = setting_->integer;
  if (!whole && value == std::floor(value) && std::abs(value) <= kExactBelow) {
    whole = static_cast<Count>(value);
  }
  if (!whole || *whole < low || *whole > high) {
    fail("", fmt::format("must be a whole number from {} to {}, not {}", low, high, value));
  }
  return *whole;
}

}  // namespace contractlab
