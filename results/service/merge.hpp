#pragma once

#include <filesystem>
#include <vector>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/results/run_options.hpp"

namespace contractlab::detail {

// Joins shards that agree with each other, whichever release made them.
void merge(const std::vector<std::filesystem::path>& shards, const RunOptions& options,
           const Kinds& kinds);

}  // namespace contractlab::detail
