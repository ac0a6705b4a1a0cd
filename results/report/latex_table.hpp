#pragma once

// A booktabs table that fits the page.

#include <string>
#include <vector>

namespace contractlab::detail {

struct LatexTable {
  struct Row {
    std::string name;
    std::vector<std::string> cells = {};  // "--" stands for nothing
    std::string heading = {};             // of the rows from here on
    bool starts_group = false;
  };

  std::string subject;  // above all the columns but the first, if there is one
  Row head;
  std::vector<Row> rows = {};

  // Long names are folded, and empty rows and columns dropped. A table that is wider than so many
  // points is set smaller. What still does not fit the page goes into further tabulars.
  std::string typeset(double width) const;
};

}  // namespace contractlab::detail
