#pragma once

#include <bit>
#include <cstdint>
#include <limits>

namespace contractlab::detail {

// The few numbers that one sampler needs, spun from one number of a stream by SplitMix64 (Steele,
// Lea and Flood, 2014). They cost far less than Philox's, and however many a sampler rejects, the
// stream moves on by one. So samplers can run side by side, and draw what they would in turn.
class Burst {
 public:
  using result_type = std::uint64_t;

  explicit Burst(std::uint64_t seed) : state_(seed) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  result_type operator()() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }
  // The seed of what is left.
  std::uint64_t rest() const { return state_; }

  // Uniform on [0, 1). Most SIMD targets cannot convert a 64-bit integer.
  double uniform() {
    return std::bit_cast<double>((*this)() >> 12U | std::bit_cast<std::uint64_t>(1.0)) - 1;
  }

  // Exactly uniform, by Lemire's method.
  std::uint32_t below(std::uint32_t limit) {
    while (true) {
      const std::uint64_t scaled = ((*this)() >> 32U) * limit;
      const auto fraction = static_cast<std::uint32_t>(scaled);
      if (fraction >= limit || fraction >= -limit % limit) return scaled >> 32U;
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace contractlab::detail
