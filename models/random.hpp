#pragma once

// The random stream that a seller is given, which is its only source of chance.

#include <array>
#include <cstdint>
#include <limits>

namespace contractlab {

// A counter-based (Philox) stream. Streams with different names share no numbers, and any position
// can be read without the ones before it. It is a uniform random bit generator, for use with
// Boost.Random; the std:: distributions differ between standard libraries.
class RandomStream {
 public:
  struct Name {
    std::uint64_t seed = 0;
    std::uint64_t market = 0;
    std::uint64_t horizon = 0;
    std::uint64_t trajectory = 0;
    std::uint64_t purpose = 0;
  };
  using result_type = std::uint64_t;

  explicit RandomStream(Name name) : name_(name) {}

  // 53 bits a draw, so that each converts to a double exactly.
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return (result_type{1} << 53U) - 1; }
  result_type operator()() { return bits_at(position_++); }

  // Uniform on [0, 1).
  double uniform() { return uniform_at(position_++); }
  double uniform_at(std::uint64_t position) {
    return static_cast<double>(static_cast<std::int64_t>(bits_at(position))) * 0x1p-53;
  }

 private:
  static constexpr std::uint64_t kPageWords = 16;

  result_type bits_at(std::uint64_t position) {
    if (position / kPageWords != page_) fill(position / kPageWords);
    return words_[position % kPageWords];
  }
  void fill(std::uint64_t page);

  Name name_;
  std::uint64_t position_ = 0;
  std::uint64_t page_ = std::numeric_limits<std::uint64_t>::max();
  std::array<std::uint64_t, kPageWords> words_ = {};
};

namespace detail {

// Whether this thread has drawn from a stream of this purpose since it last asked.
bool has_drawn_since_asked(std::uint64_t purpose);

}  // namespace detail
}  // namespace contractlab
