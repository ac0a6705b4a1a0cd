#include "contractlab/models/random.hpp"

#include <algorithm>

#include <Random123/philox.h>

namespace contractlab {

// Each part of the name has a word of the key or the counter to itself, so no two names collide.
void RandomStream::fill(std::uint64_t page) {
  using Philox = r123::Philox4x64;
  constexpr std::uint64_t kBlockWords = Philox::ctr_type::static_size;
  constexpr std::uint64_t kBlocks = kPageWords / kBlockWords;
  const Philox::key_type key = {{name_.seed, name_.market}};
  for (std::uint64_t block = 0; block < kBlocks; ++block) {
    const Philox::ctr_type counter = {
        {page * kBlocks + block, name_.trajectory, name_.horizon, name_.purpose}};
    const Philox::ctr_type words = Philox()(counter, key);
    std::copy(words.begin(), words.end(), words_.begin() + block * kBlockWords);
  }
  page_ = page;
}

}  // namespace contractlab
