#include "contractlab/models/random.hpp"

#include <Random123/philox.h>

namespace contractlab {
namespace {

thread_local std::uint64_t purposes_drawn = 0;

std::uint64_t bit_of(std::uint64_t purpose) {
  return purpose < 64 ? std::uint64_t{1} << purpose : 0;
}

}  // namespace

bool detail::has_drawn_since_asked(std::uint64_t purpose) {
  const bool has_drawn = (purposes_drawn & bit_of(purpose)) != 0;
  purposes_drawn &= ~bit_of(purpose);
  return has_drawn;
}

// Each part of the name has a word of the key or the counter to itself, so no two names collide.
void RandomStream::fill(std::uint64_t page) {
  using Philox = r123::Philox4x64;
  constexpr std::uint64_t kBlockWords = Philox::ctr_type::static_size;
  constexpr std::uint64_t kBlocks = kPageWords / kBlockWords;
  const Philox::key_type key = {{name_.seed, name_.market}};
  Philox::ctr_type counter = {{page * kBlocks, name_.trajectory, name_.horizon, name_.purpose}};
  for (std::uint64_t block = 0; block < kBlocks; ++block, ++counter[0]) {
    const Philox::ctr_type words = Philox()(counter, key);
    for (std::uint64_t i = 0; i < kBlockWords; ++i) {
      words_[block * kBlockWords + i] = words[i] >> 11U;
    }
  }
  page_ = page;
  purposes_drawn |= bit_of(name_.purpose);
}

}  // namespace contractlab
