#include "contractlab/results/hdf5/page_checksums.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include <boost/endian/conversion.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <zlib.h>

#include "contractlab/results/hdf5/hdf5.hpp"

namespace contractlab::detail::h5 {
namespace {

constexpr std::string_view kChecksumsMark = "CLABCRC1";
constexpr std::size_t kChecksumBytes = 4;
constexpr std::size_t kPagesAtOnce = 64;

std::size_t pages_in(std::size_t bytes) { return (bytes + kPageBytes - 1) / kPageBytes; }

std::size_t place_of_checksum(std::size_t hdf5_size, std::size_t page) {
  return hdf5_size + kChecksumsMark.size() + page * kChecksumBytes;
}

// As they are stored, for the pages from `first` up to `past`.
std::string checksums_of(const PosixFile& file, std::size_t hdf5_size, std::size_t first,
                         std::size_t past) {
  const std::size_t start = first * kPageBytes;
  const std::string bytes = file.read(start, std::min(past * kPageBytes, hdf5_size) - start);
  std::string sums;
  for (std::size_t at = 0; at < bytes.size(); at += kPageBytes) {
    const auto sum = crc32_z(0, reinterpret_cast<const Bytef*>(&bytes[at]),
                             std::min(kPageBytes, bytes.size() - at));
    for (std::size_t i = 0; i < kChecksumBytes; ++i) sums += static_cast<char>(sum >> (8 * i));
  }
  return sums;
}

// From a superblock of version 2 or 3, unless its flags say that a writer has opened the file and
// not closed it. If it is damaged, its own checksum tells HDF5.
std::optional<std::size_t> stated_size(const PosixFile& file) {
  constexpr std::size_t kVersionAt = 8;
  constexpr std::size_t kFlagsAt = 11;
  constexpr std::size_t kSizeAt = 28;
  if (file.size() < kSizeAt + 8) return {};
  const std::string start = file.read(0, kSizeAt + 8);
  if ((start[kVersionAt] != 2 && start[kVersionAt] != 3) || start[kFlagsAt] != 0) return {};
  return boost::endian::load_little_u64(reinterpret_cast<const unsigned char*>(&start[kSizeAt]));
}

}  // namespace

void append_checksums(const std::filesystem::path& path) {
  PosixFile file(path, O_RDWR);
  const std::size_t size = file.size();
  if (stated_size(file) != size) throw Error("the file does not end where HDF5 says");
  std::string sums(kChecksumsMark);
  for (std::size_t page = 0; page < pages_in(size); page += kPagesAtOnce) {
    sums += checksums_of(file, size, page, page + kPagesAtOnce);
  }
  file.write(size, sums);
  file.close();
}

CheckedFile::CheckedFile(const std::filesystem::path& path)
    : file_(path, O_RDONLY), size_(file_.size()) {
  const std::size_t stated = stated_size(file_).value_or(size_);
  if (stated >= size_ || size_ - stated < kChecksumsMark.size()) return;
  // The size alone shows that there are checksums, so that damage to the mark cannot hide them.
  const std::size_t whole = place_of_checksum(stated, pages_in(stated));
  if (size_ != whole && file_.read(stated, kChecksumsMark.size()) != kChecksumsMark) return;
  if (size_ < whole) throw Error("its checksums are cut off");
  size_ = stated;
  is_unchecked_.assign(pages_in(size_), true);
}

void CheckedFile::check(std::size_t offset, std::size_t count) {
  const std::size_t end = std::min(pages_in(offset + count), is_unchecked_.size());
  for (std::size_t first = offset / kPageBytes; first < end; ++first) {
    if (!is_unchecked_[first]) continue;
    const std::size_t past = std::min(first + kPagesAtOnce, end);
    const std::string found = checksums_of(file_, size_, first, past);
    const std::string stored = file_.read(place_of_checksum(size_, first), found.size());
    if (found != stored) {
      const std::size_t good =
          (std::ranges::mismatch(found, stored).in1 - found.begin()) / kChecksumBytes;
      throw Error(
          fmt::format("the page at byte {} fails its checksum", (first + good) * kPageBytes));
    }
    std::fill_n(is_unchecked_.begin() + first, past - first, false);
  }
}

void CheckedFile::read(std::size_t offset, std::span<std::byte> into) const {
  const std::size_t present = std::min(into.size(), size_ - std::min(offset, size_));
  file_.read(offset, into.first(present));
  std::ranges::fill(into.subspan(present), std::byte{0});
}

}  // namespace contractlab::detail::h5
