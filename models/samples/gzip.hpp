#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace contractlab::detail {

inline constexpr std::size_t kMostUnpackedBytes = 1'000'000'000;

bool is_gzip(std::string_view bytes);

// What a gzip file holds. A damaged one is refused, as is one that would unpack to too much.
std::string gunzip(std::string_view packed, const std::string& file_name,
                   std::size_t most_bytes = kMostUnpackedBytes);

}  // namespace contractlab::detail
