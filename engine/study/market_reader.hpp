#pragma once

#include <string>
#include <vector>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/features/feature_table.hpp"
#include "contractlab/models/samples/samples_kind.hpp"

namespace contractlab::detail {

inline const std::vector<std::string> kMarketKeys = {
    "offers",    "buyer",   "types",    "cost",  "max_price",
    "unit_cost", "changes", "features", "stock", "label"};

// Reads a [market] table that has nothing to draw. `samples` must be given if it names that kind.
Instance read_market(const Parameters& table, const Kinds& kinds, const FeatureTable& features,
                     SampleLibrary* samples = nullptr);

}  // namespace contractlab::detail
