#pragma once

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/models/parameters.hpp"
#include "contractlab/models/settings/notes.hpp"

namespace contractlab::detail {

// Warns of distributions that lose most of their probability when they are cut to [0, 1]. Each
// table of a study is named once, however many markets it makes.
class CutOffWarnings {
 public:
  explicit CutOffWarnings(Notes warnings) : warnings_(std::move(warnings)) {}

  // Whether any distribution under this table is of a kind that is cut.
  static bool has_truncated(const Parameters& market);
  // Takes the table of one market, or those of some instances of a family.
  void check(const std::vector<Parameters>& instances);

 private:
  Notes warnings_;
  std::set<std::string> named_;
};

}  // namespace contractlab::detail
