#include "contractlab/engine/study/sweep.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// As a person would write it in a legend: beta(alpha=2, beta=5).
std::string readable(const Setting& value) {
  if (value.type == Setting::Type::kText) return value.text;
  if (value.type == Setting::Type::kNumber || value.type == Setting::Type::kBoolean) {
    return canonical_text(value);
  }
  std::vector<std::string> parts;
  for (const auto& item : value.items) parts.push_back(readable(*item));
  if (value.type == Setting::Type::kList) return fmt::format("[{}]", fmt::join(parts, ", "));
  const std::string kind =
      value.keys.contains("kind") ? lower_case(readable(*value.keys.at("kind"))) : "";
  if (kind == "tabulated" && value.keys.contains("name")) return readable(*value.keys.at("name"));
  for (const auto& [key, item] : value.keys) {
    if (key != "kind") parts.push_back(key + "=" + readable(*item));
  }
  return parts.empty() ? kind : fmt::format("{}({})", kind, fmt::join(parts, ", "));
}

// It becomes part of a group's name, so it is short and has no slash.
std::string as_name(const std::string& whole) {
  constexpr std::size_t kLongest = 100;
  std::string label;
  for (const char letter : whole) {
    const bool starts_character = (static_cast<unsigned char>(letter) & 0xC0U) != 0x80U;
    if (label.size() >= kLongest && starts_character) {
      return fmt::format("{}...{:08x}", label, checksum(whole) >> 32U);
    }
    const bool is_control = static_cast<unsigned char>(letter) < ' ';
    label += letter == '/' ? "÷" : std::string(1, is_control ? ' ' : letter);
  }
  return label;
}

std::vector<std::string> steps_of(const std::string& dotted) {
  std::vector<std::string> steps;
  std::istringstream text(dotted);
  for (std::string step; std::getline(text, step, '.');) steps.push_back(step);
  return steps;
}

}  // namespace

bool is_short_and_printable(const std::string& text) {
  const auto is_control = [](unsigned char byte) { return byte < ' ' || byte == 0x7F; };
  return text.size() <= kLongestName && std::ranges::none_of(text, is_control);
}

std::string take_label(const Parameters& keys) {
  if (!keys.has("label")) return "";
  std::string label = keys.text("label");
  if (label.find_first_not_of(' ') == std::string::npos || !is_short_and_printable(label)) {
    keys.fail("label", fmt::format("{} must be 1 to {} bytes with no control character; in TOML, "
                                   "single quotes keep a backslash as it is",
                                   quote(label), kLongestName));
  }
  keys.setting().keys.erase("label");
  return label;
}

Sweep::Sweep(const Parameters& study, const std::vector<std::string>& algorithms)
    : study_(study), sizes_(1 + algorithms.size(), 1) {
  if (study.has("sweep")) collect(study.table("sweep").setting(), "");
  std::ranges::stable_sort(axes_, {}, [](const Axis& axis) { return axis.values->line; });
  std::set<std::string> keys;
  for (Axis& axis : axes_) {
    find_table(axis, algorithms);
    if (!keys.insert(axis.key).second) fail(axis, "is swept twice");
    if (axis.values->items.empty()) fail(axis, "must be a list of one or more values");
    sizes_[axis.table + 1] *= axis.values->items.size();
    if (series() > kMostSeries) {
      fail(axis, fmt::format("makes more than {} series, which is the limit", kMostSeries));
    }
    std::set<std::string> names;
    for (const auto& value : axis.values->items) {
      const std::string name = as_name(describe(axis, deep_copy(*value)).text);
      if (!names.insert(name).second) fail(axis, "repeats " + quote(name));
    }
  }
}

SweptValue Sweep::describe(const Axis& axis, const std::shared_ptr<Setting>& value) const {
  if (axis.table == kMarket && value->keys.contains("label")) {
    const Parameters sweep = study_.table("sweep");
    const auto holder = std::make_shared<Setting>(Setting{.keys = {{axis.key, value}}});
    return {axis.key, take_label(sweep.with(holder).table(axis.key)), {}, true};
  }
  const bool is_number = value->type == Setting::Type::kNumber;
  return {axis.key, as_name(readable(*value)),
          is_number ? std::optional(value->number) : std::nullopt};
}

std::size_t Sweep::series() const {
  return sizes_[0] * std::max<std::size_t>(std::reduce(sizes_.begin() + 1, sizes_.end()), 1);
}

Sweep::Point Sweep::at(int table, const Setting& unswept, std::size_t index) const {
  Point point = {deep_copy(unswept)};
  std::size_t stride = size(table);
  for (const Axis& axis : axes_) {
    if (axis.table != table) continue;
    const auto& values = axis.values->items;
    stride /= values.size();
    const Setting& value = *values[index / stride % values.size()];
    std::shared_ptr<Setting>* slot = find_slot(point.table, steps_of(axis.path), value.line);
    if (slot == nullptr) {
      fail(axis, "names no key: only tables have keys, and the items of a list count from 1");
    }
    *slot = deep_copy(value);
    point.values.push_back(describe(axis, *slot));
    const SweptValue& swept = point.values.back();
    point.label += fmt::format("{}{}={}", point.label.empty() ? "" : ", ", axis.path,
                               swept.is_label ? as_name(swept.text) : swept.text);
  }
  if (table == kMarket) point.own_label = take_label(study_.table("market").with(point.table));
  return point;
}

// A name may have dots of its own, so the longest that fits is meant.
void Sweep::find_table(Axis& axis, const std::vector<std::string>& algorithms) const {
  std::size_t longest = 0;
  for (int table = kMarket; table < std::ssize(algorithms); ++table) {
    const std::string prefix =
        table == kMarket ? "market." : "algorithm." + algorithms[table] + ".";
    if (!axis.key.starts_with(prefix) || prefix.size() <= longest) continue;
    longest = prefix.size();
    axis.table = table;
    axis.path = axis.key.substr(longest);
  }
  const std::vector<std::string> steps = steps_of(axis.key);
  if (longest == 0 && steps.size() > 2 && steps[0] == "algorithm") {
    fail(axis, fmt::format("no algorithm is named {}; {}", quote(steps[1]),
                           suggest(steps[1], algorithms)));
  }
  if (axis.path.empty() || axis.path.ends_with('.') ||
      std::ranges::count(axis.path, '.') + 1 >= kDeepestNesting) {
    fail(axis, R"(only keys such as "market.offers" and "algorithm.NAME.grid" can be swept)");
  }
  if (axis.table == kMarket && axis.path == "label") {
    fail(axis, "cannot be swept; give each swept table a label of its own");
  }
  if (axis.table != kMarket && (axis.path == "name" || axis.path == "kind")) {
    fail(axis, "cannot be swept; give each its own [[algorithm]] table");
  }
}

// Without quotes, TOML reads market.offers as a table within a table.
void Sweep::collect(const Setting& table, const std::string& prefix) {
  for (const auto& [key, value] : table.keys) {
    if (value->type == Setting::Type::kTable && !value->keys.empty()) {
      collect(*value, prefix + key + ".");
    } else {
      axes_.push_back({prefix + key, value});
    }
  }
}

void Sweep::fail(const Axis& axis, const std::string& cause) const {
  const Parameters sweep = study_.table("sweep");
  sweep.setting().keys[axis.key] = axis.values;  // so that it is found however it was nested
  sweep.fail(axis.key, cause);
}

}  // namespace contractlab::detail
