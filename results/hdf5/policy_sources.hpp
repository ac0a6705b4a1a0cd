#pragma once

#include "contractlab/engine/study/study.hpp"
#include "contractlab/results/hdf5/hdf5.hpp"

namespace contractlab::detail {

// The source of each policy in Python, by its kind. It is for people, and nothing reads it back.
void write_policy_sources(const h5::File& file, const Study& study);

}  // namespace contractlab::detail
