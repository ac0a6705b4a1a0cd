#include "contractlab/tools/python/binding/numpy_seed.hpp"

#include <bit>

namespace contractlab::python {

SeedWords draw_seed(RandomStream random) {
  SeedWords words = {};
  for (std::uint64_t& word : words) {
    word = random() << 11U;  // a draw has only 53 bits
    word ^= random();
  }
  return words;
}

std::uint64_t first_draw(const SeedWords& seed) {
  const auto joined = [](std::uint64_t high, std::uint64_t low) {
    return static_cast<__uint128_t>(high) << 64U | low;
  };
  const __uint128_t multiplier = joined(0x2360ed051fc65da4, 0x4385df649fccf645);
  const __uint128_t increment = joined(seed[2], seed[3]) << 1U | 1U;
  __uint128_t state = increment + joined(seed[0], seed[1]);
  for (int step = 0; step < 2; ++step) state = state * multiplier + increment;
  return std::rotr(static_cast<std::uint64_t>(state >> 64U ^ state),
                   static_cast<int>(state >> 122U));
}

}  // namespace contractlab::python
