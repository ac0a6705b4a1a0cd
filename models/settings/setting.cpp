#include "contractlab/models/settings/setting.hpp"

#include <cstdlib>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace contractlab::detail {

std::shared_ptr<Setting> deep_copy(const Setting& setting) {
  auto copy = std::make_shared<Setting>(setting);
  for (auto& item : copy->items) {
    // A number is replaced but never changed, and a sample may have a million.
    if (item->type != Setting::Type::kNumber) item = deep_copy(*item);
  }
  for (auto& [key, value] : copy->keys) value = deep_copy(*value);
  return copy;
}

std::shared_ptr<Setting> number_setting(double number, int line) {
  return std::make_shared<Setting>(
      Setting{.type = Setting::Type::kNumber, .line = line, .number = number});
}

std::shared_ptr<Setting> list_setting(const std::vector<double>& numbers, int line) {
  return std::make_shared<Setting>(
      Setting{.type = Setting::Type::kList, .line = line, .numbers = numbers});
}

std::shared_ptr<Setting> text_setting(std::string text, int line) {
  return std::make_shared<Setting>(
      Setting{.type = Setting::Type::kText, .line = line, .text = std::move(text)});
}

std::vector<std::shared_ptr<Setting>> items_of(const Setting& list) {
  std::vector<std::shared_ptr<Setting>> items = list.items;
  for (const double number : list.numbers) items.push_back(number_setting(number, list.line));
  return items;
}

std::shared_ptr<Setting>* find_slot(std::shared_ptr<Setting>& root,
                                    const std::vector<std::string>& path, int line) {
  std::shared_ptr<Setting>* slot = &root;
  for (const std::string& step : path) {
    Setting& here = **slot;
    if (here.type == Setting::Type::kTable) {
      slot = &here.keys.try_emplace(step, std::make_shared<Setting>(Setting{.line = line}))
                  .first->second;
      continue;
    }
    char* end = nullptr;
    const std::size_t position = std::strtoul(step.c_str(), &end, 10);
    if (*end != '\0' || position < 1 || position > here.items.size()) return nullptr;
    slot = &here.items[position - 1];
  }
  return slot;
}

std::string canonical_text(const Setting& setting) {
  std::vector<std::string> parts;
  switch (setting.type) {
    case Setting::Type::kBoolean:
      return setting.number != 0 ? "true" : "false";
    case Setting::Type::kNumber:
      return fmt::format("{}", setting.number + 0.0);  // adding zero turns -0 into 0
    case Setting::Type::kText:
      return fmt::format("\"{}\"", setting.text);
    case Setting::Type::kList:
      for (const double number : setting.numbers) parts.push_back(fmt::format("{}", number + 0.0));
      for (const auto& item : setting.items) parts.push_back(canonical_text(*item));
      return fmt::format("[{}]", fmt::join(parts, ", "));
    case Setting::Type::kTable:
      break;
  }
  for (const auto& [key, value] : setting.keys) {
    parts.push_back(key + " = " + canonical_text(*value));
  }
  return fmt::format("{{{}}}", fmt::join(parts, ", "));
}

}  // namespace contractlab::detail
