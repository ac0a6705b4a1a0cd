// Reads the text files that users save: studies, samples and lists of types.
#pragma once

#include <cstddef>
#include <filesystem>
#include <limits>
#include <string>

namespace contractlab::detail {

// The bytes of a file or a pipe, unpacked if it is gzipped. Refuses more than `most_bytes` without
// reading the rest.
std::string read_bytes(const std::filesystem::path& path,
                       std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string decode_text(std::string bytes, const std::string& file_name);

}  // namespace contractlab::detail
