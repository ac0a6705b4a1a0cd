#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "contractlab/models/distributions/rows.hpp"

namespace contractlab::detail {

// A distribution with the bins or atoms of every data file replaced by that file's own rows.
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

// `change` puts other rows in the place of each file's.
using ChangeRows = std::function<std::shared_ptr<const Rows>(const Rows&)>;
Unbinned unbin(const Distribution& types, const ChangeRows& change = {});

// Whether these types stand for data that bins have spread out.
bool is_binned(const Distribution& types);

}  // namespace contractlab::detail
