#pragma once

// A user's own table of features, from a CSV file, a list of rows or an array.

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "contractlab/models/features/pool.hpp"
#include "contractlab/models/samples/stored_samples.hpp"

namespace contractlab::detail {

struct FeatureTable {
  std::shared_ptr<const Pool> pool;  // null if the market has no table
  std::string digest;                // of its numbers, which stands for them in the market's name
};

// Reads the `features` of a market, if they are a table. A file is read from `folder` and added to
// `stored`, unless it is there already.
FeatureTable read_feature_table(const Parameters& market,
                                const std::optional<std::filesystem::path>& folder,
                                std::vector<StoredSamples>& stored);

// Moves each matrix that a program has put in these settings to `stored`, and leaves its name.
void store_matrices(Setting& settings, std::vector<StoredSamples>& stored);

}  // namespace contractlab::detail
