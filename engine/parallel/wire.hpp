#pragma once

// Work as bytes, between processes of one build.

#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"

namespace contractlab::detail::wire {

template <typename Plain>
void append(std::string& bytes, const Plain& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <typename Plain>
Plain take_last(std::string& bytes) {
  Plain value;
  std::memcpy(&value, &bytes.at(bytes.size() - sizeof value), sizeof value);
  bytes.resize(bytes.size() - sizeof value);
  return value;
}

inline std::string encode(const std::vector<BlockRange>& ranges) {
  std::string bytes;
  for (const BlockRange& range : ranges) append(bytes, range);
  return bytes;
}

inline std::vector<BlockRange> decode_ranges(std::string bytes) {
  std::vector<BlockRange> ranges(bytes.size() / sizeof(BlockRange));
  for (std::size_t i = ranges.size(); i-- > 0;) ranges[i] = take_last<BlockRange>(bytes);
  return ranges;
}

inline std::string encode(Block block) {
  append(block.bytes, block.profile);
  append(block.bytes, block.range);
  return std::move(block.bytes);
}

inline Block decode_block(std::string bytes) {
  const auto range = take_last<BlockRange>(bytes);
  const auto profile = take_last<Profile>(bytes);
  return {range, profile, std::move(bytes)};
}

}  // namespace contractlab::detail::wire
