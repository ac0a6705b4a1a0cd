#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace contractlab::detail {

// Remembers a function of a few numbers. It grows with use up to a limit, and then starts afresh.
template <std::size_t kArguments, typename Value, unsigned kFewestBits = 5>
class Memo {
 public:
  using Arguments = std::array<double, kArguments>;

  template <typename Compute>
  Value get(const Arguments& arguments, Compute compute) {
    const auto key = std::bit_cast<Key>(arguments);
    if (next_ < entries_.size() && are_same(entries_[next_].key, key)) {
      return entries_[next_++].value;
    }
    return look_up(key, compute);
  }

  // Null unless it is known. Where arguments come in no order, get() would mislead its branches.
  const Value* find(const Arguments& arguments) {
    const std::uint32_t slot = slot_for(std::bit_cast<Key>(arguments));
    return slot != kEmpty ? &entries_[slot].value : nullptr;
  }

 private:
  using Key = std::array<std::uint64_t, kArguments>;
  static constexpr std::uint32_t kEmpty = ~std::uint32_t{0};
  static constexpr unsigned kMostBits = 17;

  struct Entry {
    Key key;
    Value value;
  };

  // The arrays' own comparison would call memcmp.
  static bool are_same(const Key& one, const Key& other) {
    std::uint64_t differences = 0;
    for (std::size_t i = 0; i < kArguments; ++i) differences |= one[i] ^ other[i];
    return differences == 0;
  }

  template <typename Compute>
  [[gnu::noinline]] Value look_up(const Key& key, Compute compute) {
    std::uint32_t& slot = slot_for(key);
    if (slot != kEmpty) {
      next_ = slot + 1;
      return entries_[slot].value;
    }
    const Value value = compute();
    slot = static_cast<std::uint32_t>(entries_.size());
    entries_.push_back({key, value});
    if (2 * entries_.size() > slots_.size()) make_room();
    return value;
  }

  // The one that has this key, or else the empty one where it belongs.
  std::uint32_t& slot_for(const Key& key) {
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    std::uint64_t hash = 0;
    // Round numbers differ only in their high bits, which a product alone would not spread.
    for (const std::uint64_t word : key) hash = (hash ^ word ^ (word >> 32U)) * kGoldenRatio;
    std::size_t at = hash >> (64 - bits_);
    while (slots_[at] != kEmpty && !are_same(entries_[slots_[at]].key, key)) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return slots_[at];
  }

  void make_room() {
    if (bits_ == kMostBits) {
      entries_.clear();
    } else {
      bits_ += 2;
    }
    slots_.assign(std::size_t{1} << bits_, kEmpty);
    for (std::uint32_t i = 0; i < entries_.size(); ++i) slot_for(entries_[i].key) = i;
  }

  unsigned bits_ = kFewestBits;
  std::vector<std::uint32_t> slots_ = std::vector(std::size_t{1} << kFewestBits, kEmpty);
  std::vector<Entry> entries_;  // in the order of first use, in which they tend to be used again
  std::size_t next_ = 0;        // the entry after the one last found, which is tried first
};

}  // namespace contractlab::detail
