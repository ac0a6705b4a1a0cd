#pragma once

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/samples/samples_kind.hpp"

namespace contractlab::detail {

// Reads a [market] table that has nothing to draw. `samples` must be given if it names that kind.
Instance read_market(const std::shared_ptr<Setting>& table, const std::string& file,
                     const Kinds& kinds, SampleLibrary* samples = nullptr);

std::optional<double> read_max_price(const Parameters& market);

// The table under the name that messages give it.
inline Parameters market_keys(std::shared_ptr<Setting> table, const std::string& file) {
  return {std::move(table), file, "market"};
}

}  // namespace contractlab::detail
