#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace contractlab::detail {

// The ways of writing that a cell has no value: those of R, spreadsheets and databases, and a
// user's own. Letter case does not matter.
class MissingCells {
 public:
  explicit MissingCells(const std::vector<std::string>& spellings = {});

  // `cell` is trimmed. An empty one is missing too.
  bool has(std::string_view cell) const;
  // A code such as -999 stands for no value however it is formatted.
  bool has(double value) const;

 private:
  std::vector<std::string> spellings_;
  std::vector<double> codes_;
};

}  // namespace contractlab::detail
