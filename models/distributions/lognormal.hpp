#pragma once

#include <memory>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

std::shared_ptr<const Distribution> read_lognormal(const Parameters& keys,
                                                   const Distributions& kinds);

}  // namespace contractlab::detail
