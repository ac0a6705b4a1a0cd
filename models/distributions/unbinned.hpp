#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "contractlab/models/distributions/rows.hpp"

namespace contractlab::detail {

// A distribution with every histogram of a data file replaced by that file's rows.
struct Unbinned {
  struct File {
    double share;  // of all buyers
    std::shared_ptr<const Rows> rows;
  };

  std::shared_ptr<const Distribution> types;  // null if there are no files
  std::vector<File> files;

  bool counts_buyers() const {
    return std::ranges::all_of(files, [](const File& file) { return file.rows->counts_buyers(); });
  }
};

Unbinned unbin(const Distribution& types);

// Whether these types stand for data that bins have spread out.
bool is_binned(const Distribution& types);

}  // namespace contractlab::detail
