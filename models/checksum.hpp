#pragma once

#include <cstdint>
#include <string_view>

namespace contractlab::detail {

// XXH3, whose values are fixed across versions and machines.
std::uint64_t checksum(std::string_view bytes, std::uint64_t seed = 0);

}  // namespace contractlab::detail
