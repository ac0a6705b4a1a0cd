#include "contractlab/engine/study/toml_text.hpp"

#include <algorithm>
#include <sstream>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

InputError too_deep(const std::string& file, std::size_t line) {
  return InputError{fmt::format("{}:{}: nested more than {} deep, which is the limit", file, line,
                                kDeepestNesting)};
}

// The position just past the string or comment that starts at `at`.
std::size_t skip_text(std::string_view text, std::size_t at) {
  if (text[at] == '#') return std::min(text.find('\n', at), text.size());
  const char mark = text[at];
  const std::string closing(text.substr(at).starts_with(std::string(3, mark)) ? 3 : 1, mark);
  at += closing.size();
  while (at < text.size() && !text.substr(at).starts_with(closing)) {
    at += mark == '"' && text[at] == '\\' ? 2 : 1;
  }
  at += closing.size();
  while (closing.size() == 3 && at < text.size() && text[at] == mark) ++at;
  return at;
}

// toml++ limits the nesting of brackets, but overflows the stack on a long enough dotted key.
void refuse_deep_keys(std::string_view text, const std::string& file) {
  int dots = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    if (letter == '\n' || letter == ',' || letter == '=') dots = 0;
    if (letter == '.' && ++dots > kDeepestNesting) {
      throw too_deep(file, 1 + std::ranges::count(text.substr(0, at), '\n'));
    }
    at = letter == '#' || letter == '"' || letter == '\'' ? skip_text(text, at) : at + 1;
  }
}

std::shared_ptr<Setting> convert(const toml::node& node, const std::string& file, int depth) {
  auto setting = std::make_shared<Setting>();
  setting->line = std::max(1, static_cast<int>(node.source().begin.line));
  if (depth > kDeepestNesting && !node.is_value()) throw too_deep(file, setting->line);
  if (const auto* table = node.as_table()) {
    for (const auto& [key, value] : *table) {
      setting->keys.emplace(key.str(), convert(value, file, depth + 1));
    }
  } else if (const auto* list = node.as_array()) {
    setting->type = Setting::Type::kList;
    for (const toml::node& item : *list) setting->items.push_back(convert(item, file, depth + 1));
  } else if (const auto* whole = node.as_integer()) {
    setting->type = Setting::Type::kNumber;
    setting->integer = whole->get();
    setting->number = static_cast<double>(whole->get());
  } else if (const auto* real = node.as_floating_point()) {
    setting->type = Setting::Type::kNumber;
    setting->number = real->get();
  } else if (const auto* flag = node.as_boolean()) {
    setting->type = Setting::Type::kBoolean;
    setting->number = flag->get() ? 1 : 0;
  } else if (const auto* text = node.as_string()) {
    setting->type = Setting::Type::kText;
    setting->text = text->get();
  } else {
    throw InputError(fmt::format("{}:{}: no key takes a date or a time; put text in quotes", file,
                                 setting->line));
  }
  return setting;
}

std::string_view line_of(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

std::string in_quotes(const std::string& text) {
  std::ostringstream printed;
  printed << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return printed.str();
}

std::string inline_text(const Setting& value);

std::vector<std::string> assignments(const Setting& table) {
  std::vector<std::string> lines;
  for (const auto& [key, value] : table.keys) {
    const bool bare = !key.empty() && std::ranges::all_of(key, [](char letter) {
      return (letter >= 'a' && letter <= 'z') || letter == '_';
    });
    lines.push_back(fmt::format("{} = {}", bare ? key : in_quotes(key), inline_text(*value)));
  }
  return lines;
}

std::string inline_text(const Setting& value) {
  using Type = Setting::Type;
  if (value.type == Type::kText) return in_quotes(value.text);
  if (value.type == Type::kTable) {
    return fmt::format("{{ {} }}", fmt::join(assignments(value), ", "));
  }
  if (value.integer) return std::to_string(*value.integer);
  if (value.type != Type::kList) return canonical_text(value);
  std::vector<std::string> items;
  for (const auto& item : items_of(value)) items.push_back(inline_text(*item));
  return fmt::format("[{}]", fmt::join(items, ", "));
}

}  // namespace

std::string write_toml(const Setting& root) {
  return fmt::format("{}\n", fmt::join(assignments(root), "\n"));
}

std::shared_ptr<Setting> read_toml(const std::string& text, const std::string& file) {
  refuse_deep_keys(text, file);
  try {
    return convert(toml::parse(text), file, 0);
  } catch (const toml::parse_error& error) {
    const toml::source_position at = error.source().begin;
    if (error.description().find("nested value depth") != std::string_view::npos) {
      throw too_deep(file, at.line);
    }
    std::string cause(error.description());
    std::ranges::replace_if(
        cause, [](unsigned char byte) { return byte < ' '; }, ' ');
    throw InputError(fmt::format("{}:{}: not valid TOML at column {} of {}: {}", file, at.line,
                                 at.column, quote(line_of(text, at.line)), cause));
  }
}

}  // namespace contractlab::detail
