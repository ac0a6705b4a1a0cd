#include "contractlab/tools/python/binding/pcg64.hpp"

namespace contractlab::python {

SeedWords draw_seed(RandomStream random) {
  SeedWords words = {};
  for (std::uint64_t& word : words) {
    word = random() << 11U;  // a draw has only 53 bits
    word ^= random();
  }
  return words;
}

Pcg64::Pcg64(const SeedWords& seed)
    : increment_(joined(seed[2], seed[3]) << 1U | 1U),
      state_(increment_ + joined(seed[0], seed[1])) {
  step();
}

}  // namespace contractlab::python
