#pragma once

// HDF5 has no checksum for most of what it stores, and may hang on damaged text. So a file of ours
// goes on after HDF5's end: the mark "CLABCRC1", and then the little-endian CRC-32 of each page of
// 4096 bytes. HDF5 ignores these, and drops them when it writes to the file.
// tools/python/contractlab/results/_checksums.py reads them too.

#include <cstddef>
#include <filesystem>
#include <span>
#include <vector>

#include "contractlab/results/journal/posix_file.hpp"

namespace contractlab::detail::h5 {

inline constexpr std::size_t kPageBytes = 4096;

// To a file that HDF5 has closed.
void append_checksums(const std::filesystem::path& path);

// The HDF5 part of a file, which may or may not have checksums.
class CheckedFile {
 public:
  explicit CheckedFile(const std::filesystem::path& path);

  std::size_t size() const { return size_; }
  // Throws h5::Error if these bytes lie on a damaged page. Each page is checked once.
  void check(std::size_t offset, std::size_t count);
  // Zeros lie beyond the end.
  void read(std::size_t offset, std::span<std::byte> into) const;

 private:
  PosixFile file_;
  std::size_t size_;
  std::vector<bool> is_unchecked_;  // by page; empty if there are no checksums
};

}  // namespace contractlab::detail::h5
