#pragma once

// A log of sales: how many visitors saw each price, and how many of them bought.

#include <filesystem>
#include <vector>

#include "contractlab/models/distribution.hpp"
#include "contractlab/models/parameters.hpp"
#include "contractlab/models/settings/notes.hpp"

namespace contractlab::detail {

inline constexpr Count kMostVisitors = 1'000'000'000'000;  // in a whole log

struct TriedPrice {
  double price = 0;
  Count shown = 0;
  Count sold = 0;
  Interval band = {};  // the lowest and the highest of the prices that it stands for
};

// In rising order. Each has visitors, and the last is above 0.
using SalesLog = std::vector<TriedPrice>;

// From a `file` and the names of its columns, or from lists. A log with too many prices to read, or
// to say anything of each, is gathered into bands.
SalesLog read_sales_log(const Parameters& keys, const std::filesystem::path& folder = {},
                        const Notes& notes = {});

}  // namespace contractlab::detail
