#pragma once

#include <cstring>

namespace contractlab::detail {

// For sums that are too short to pay for a dispatch, and that g++ does not vectorise by itself. Two
// doubles fit the vectors that every 64-bit processor has.
using Pair = double __attribute__((vector_size(16)));

inline Pair load_pair(const double* from) {
  Pair pair;
  std::memcpy(&pair, from, sizeof pair);
  return pair;
}
inline void store_pair(Pair pair, double* to) { std::memcpy(to, &pair, sizeof pair); }

}  // namespace contractlab::detail
