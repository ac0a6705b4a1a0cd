#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace contractlab::detail {

// Remembers a function of a few numbers. It grows with use up to a limit, and then starts afresh.
template <std::size_t kArguments, typename Value>
class Memo {
 public:
  using Arguments = std::array<double, kArguments>;  // never NaN

  template <typename Compute>
  Value get(const Arguments& arguments, Compute compute) {
    const auto key = std::bit_cast<Key>(arguments);
    if (const Slot& slot = slot_for(key); are_same(slot.key, key)) return slot.value;
    const Value value = compute();
    if (2 * ++used_ > slots_.size()) make_room();
    slot_for(key) = {key, value};
    return value;
  }

 private:
  using Key = std::array<std::uint64_t, kArguments>;
  static constexpr std::uint64_t kEmpty = ~std::uint64_t{0};  // a NaN
  static constexpr unsigned kFewestBits = 5;
  static constexpr unsigned kMostBits = 17;

  struct Slot {
    Key key = {kEmpty};
    Value value = {};
  };

  // The arrays' own comparison would call memcmp.
  static bool are_same(const Key& one, const Key& other) {
    std::uint64_t differences = 0;
    for (std::size_t i = 0; i < kArguments; ++i) differences |= one[i] ^ other[i];
    return differences == 0;
  }

  // The one that has this key, or else the empty one where it belongs.
  Slot& slot_for(const Key& key) {
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    std::uint64_t hash = 0;
    // Round numbers differ only in their high bits, which a product alone would not spread.
    for (const std::uint64_t word : key) hash = (hash ^ word ^ (word >> 32U)) * kGoldenRatio;
    std::size_t at = hash >> (64 - bits_);
    while (!are_same(slots_[at].key, key) && slots_[at].key[0] != kEmpty)
      at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  void make_room() {
    if (bits_ == kMostBits) {
      std::ranges::fill(slots_, Slot());
      used_ = 1;
      return;
    }
    bits_ += 2;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(std::size_t{1} << bits_))) {
      if (slot.key[0] != kEmpty) slot_for(slot.key) = slot;
    }
  }

  unsigned bits_ = kFewestBits;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << kFewestBits);
  std::size_t used_ = 0;
};

}  // namespace contractlab::detail
