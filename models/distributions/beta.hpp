#pragma once

#include <memory>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

std::shared_ptr<const Distribution> make_beta(double alpha, double beta);

}  // namespace contractlab::detail
