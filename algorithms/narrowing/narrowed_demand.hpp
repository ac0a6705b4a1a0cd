#pragma once

#include <memory>

#include "contractlab/algorithms/narrowing/survivors.hpp"
#include "contractlab/algorithms/thompson/demand.hpp"

namespace contractlab::detail::narrowing {

// The demand curve as `thompson` learns it, but it starts from these readings and this menu. With
// a `limit`, which must outlive it, it proposes only those survivors.
std::unique_ptr<thompson::Demand> narrowed_demand(const Shop& shop, const Readings& readings,
                                                  Contracts start, const Survivors* limit);

}  // namespace contractlab::detail::narrowing
