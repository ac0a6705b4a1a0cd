#pragma once

#include <cstdint>

namespace contractlab::detail {

// Raised when the layout of a result changes. tests/data keeps a file of each version.
inline constexpr std::int64_t kFormatVersion = 4;

}  // namespace contractlab::detail
