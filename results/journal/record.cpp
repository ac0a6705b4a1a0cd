#include "contractlab/results/journal/record.hpp"

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>

#include "contractlab/models/checksum.hpp"

namespace contractlab::detail {
namespace {

// Where a record may next start, or else the file's size.
std::size_t find_record(const PosixFile& file, std::size_t from) {
  constexpr std::size_t kStride = std::size_t{1} << 16U;
  const std::size_t size = file.size();
  for (; from < size; from += kStride) {
    const std::size_t found =
        file.read(from, std::min(kStride + kRecordMark.size(), size - from)).find(kRecordMark);
    if (found != std::string::npos) return from + found;
  }
  return size;
}

}  // namespace

RecordHeader RecordHeader::of(BlockRange range, std::string_view payload) {
  RecordHeader header = {{}, range, payload.size(), 0};
  std::ranges::copy(kRecordMark, header.mark.begin());
  header.sum = checksum(payload, checksum(header.bytes().substr(0, offsetof(RecordHeader, sum))));
  return header;
}

std::optional<RecordHeader> read_record(const PosixFile& file, std::size_t offset,
                                        std::string& payload) {
  RecordHeader header = {};
  const std::size_t size = file.size();
  if (offset + sizeof header > size) return {};
  file.read(offset, std::as_writable_bytes(std::span(&header, 1)));
  if (header.size > std::min(size - offset - sizeof header, kLargestRecord)) return {};
  payload.resize(header.size);
  file.read(offset + sizeof header, std::as_writable_bytes(std::span(payload)));
  if (header.bytes() != RecordHeader::of(header.range, payload).bytes()) return {};
  return header;
}

std::size_t for_each_record(const PosixFile& file, const RecordVisitor& visit) {
  std::size_t damaged = 0;
  std::string payload;
  for (std::size_t offset = 0, size = file.size(); offset < size;) {
    if (const auto header = read_record(file, offset, payload)) {
      visit(*header, payload, offset);
      offset += sizeof *header + header->size;
    } else {
      const std::size_t next = find_record(file, offset + 1);
      damaged += next - std::exchange(offset, next);
    }
  }
  return damaged;
}

bool looks_like_journal(const PosixFile& file) {
  const std::string start = file.read(0, std::min(kRecordMark.size(), file.size()));
  const bool zeroed = start.find_first_not_of('\0') == std::string::npos;
  return kRecordMark.starts_with(start) || zeroed || find_record(file, 0) < file.size();
}

}  // namespace contractlab::detail
