#pragma once

#include <array>
#include <cstdint>

#include "contractlab/models/random.hpp"

namespace contractlab::python {

// The words from which a Python policy's PCG64 starts.
using SeedWords = std::array<std::uint64_t, 4>;

SeedWords draw_seed(RandomStream random);

// The first number that it gives. NumPy guarantees that a seed's stream never changes.
std::uint64_t first_draw(const SeedWords& seed);

}  // namespace contractlab::python
