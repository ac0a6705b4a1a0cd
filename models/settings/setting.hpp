#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace contractlab::detail {

// One value of a study file, with the line that it stood on.
struct Setting {
  enum class Type { kBoolean, kNumber, kText, kList, kTable };

  Type type = Type::kTable;
  int line = 0;                              // 0 if it came from no file
  double number = 0;                         // 0 or 1 for a boolean
  std::optional<std::int64_t> integer = {};  // exact, where the number was written as one
  std::string text = {};
  std::vector<std::shared_ptr<Setting>> items = {};
  std::map<std::string, std::shared_ptr<Setting>> keys = {};
  // In place of `items`, in a list that contractlab has made. An instance may hold millions.
  std::vector<double> numbers = {};
  std::int64_t columns = 0;  // if those are the rows of a matrix, which a program has given
};

std::shared_ptr<Setting> deep_copy(const Setting& setting);

std::shared_ptr<Setting> number_setting(double number, int line);
std::shared_ptr<Setting> list_setting(const std::vector<double>& numbers, int line);
std::shared_ptr<Setting> text_setting(std::string text, int line);

// Of a list, however it holds them.
std::vector<std::shared_ptr<Setting>> items_of(const Setting& list);

// The place that a path names, with any missing tables made on this line, or null if there is none.
// A number picks from a list, counting from 1.
std::shared_ptr<Setting>* find_slot(std::shared_ptr<Setting>& root,
                                    const std::vector<std::string>& path, int line);

// The same text for settings that mean the same, however they were spelled or ordered.
std::string canonical_text(const Setting& setting);

}  // namespace contractlab::detail
