#pragma once

// A journal is a row of records, each a header and its bytes.

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/results/journal/identity.hpp"
#include "contractlab/results/journal/posix_file.hpp"

namespace contractlab::detail {

inline constexpr std::string_view kRecordMark = "CLABJRN1";
inline constexpr std::size_t kLargestRecord = std::size_t{1} << 28U;
// The range of a record that holds an Identity, and no block.
inline constexpr BlockRange kIdentityRange = {std::numeric_limits<std::uint64_t>::max(), 0, 0};

struct RecordHeader {
  std::array<char, kRecordMark.size()> mark;
  BlockRange range;
  std::uint64_t size;
  std::uint64_t sum;  // of the fields above and the bytes that follow

  static RecordHeader of(BlockRange range, std::string_view payload);
  std::string_view bytes() const { return {reinterpret_cast<const char*>(this), sizeof *this}; }
};

// Nothing if the record there is cut off or damaged.
std::optional<RecordHeader> read_record(const PosixFile& file, std::size_t offset,
                                        std::string& payload);
// Visits each sound record with where it starts, and returns how many bytes are in none.
using RecordVisitor =
    std::function<void(const RecordHeader&, const std::string& payload, std::size_t start)>;
std::size_t for_each_record(const PosixFile& file, const RecordVisitor& visit);
// Even if all its records are cut off or damaged.
bool looks_like_journal(const PosixFile& file);

}  // namespace contractlab::detail
