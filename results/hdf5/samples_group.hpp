#pragma once

// /samples, which lets a result stand in for its data files.

#include <vector>

#include "contractlab/models/samples/stored_samples.hpp"
#include "contractlab/results/hdf5/hdf5.hpp"

namespace contractlab::detail {

void write_samples(const h5::File& file, const std::vector<StoredSamples>& stored);
std::vector<StoredSamples> read_samples(const h5::File& file);

}  // namespace contractlab::detail
