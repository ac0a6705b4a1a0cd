#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <utility>

#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::python {

// The words from which a Python policy's generator starts.
using SeedWords = std::array<std::uint64_t, 4>;

inline SeedWords draw_seed(RandomStream random) {
  SeedWords words = {};
  for (std::uint64_t& word : words) {
    word = random() << 11U;  // a draw has only 53 bits
    word ^= random();
  }
  return words;
}

// For the global generators of NumPy and of Python, which take 32 bits of it each.
inline Count global_seed(const SeedWords& seed) {
  return static_cast<Count>((seed[0] ^ seed[3]) >> 1U);
}

// NumPy's PCG64, for threads without the GIL. NumPy guarantees that a seed's stream never changes.
class Pcg64 {
 public:
  explicit Pcg64(const SeedWords& seed)
      : increment_(joined(seed[2], seed[3]) << 1U | 1U),
        state_(increment_ + joined(seed[0], seed[1])) {
    step();
  }

  std::uint64_t next_uint64() {
    step();
    return std::rotr(static_cast<std::uint64_t>(state_ >> 64U ^ state_),
                     static_cast<int>(state_ >> 122U));
  }
  std::uint32_t next_uint32() {
    if (spare_half_) return *std::exchange(spare_half_, {});
    const std::uint64_t whole = next_uint64();
    spare_half_ = static_cast<std::uint32_t>(whole >> 32U);
    return static_cast<std::uint32_t>(whole);
  }
  double next_double() {
    return static_cast<double>(static_cast<std::int64_t>(next_uint64() >> 11U)) * 0x1p-53;
  }

  bool operator==(const Pcg64&) const = default;

 private:
  static constexpr __uint128_t joined(std::uint64_t high, std::uint64_t low) {
    return static_cast<__uint128_t>(high) << 64U | low;
  }
  void step() { state_ = state_ * joined(0x2360ed051fc65da4, 0x4385df649fccf645) + increment_; }

  __uint128_t increment_;
  __uint128_t state_;
  std::optional<std::uint32_t> spare_half_;
};

}  // namespace contractlab::python
