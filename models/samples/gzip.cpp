#include "contractlab/models/samples/gzip.hpp"

#include <algorithm>
#include <memory>
#include <new>

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kInflatedAtOnce = std::size_t{1} << 16U;

// Hands the unpacked bytes to `take`, block by block.
template <class Take>
void unpack(std::string_view packed, const std::string& file_name, Take take) {
  constexpr int kGzipWindow = MAX_WBITS + 16;
  z_stream stream = {};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  const auto damaged = [&](std::string_view cause) {
    return InputError(fmt::format("{}: is a damaged gzip file: {}", file_name, cause));
  };

  std::string block(kInflatedAtOnce, '\0');
  for (;;) {
    const std::size_t offered = std::min(packed.size(), kInflatedAtOnce);
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = kInflatedAtOnce;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) throw damaged("it ends too soon");
    if (status != Z_OK && status != Z_STREAM_END) {
      throw damaged(stream.msg != nullptr ? stream.msg : "it cannot be unpacked");
    }
    packed.remove_prefix(offered - stream.avail_in);
    take(std::string_view(block.data(), kInflatedAtOnce - stream.avail_out));
    if (status != Z_STREAM_END) continue;
    // Files may be joined end to end, and padded with zeros.
    if (packed.find_first_not_of('\0') == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

}  // namespace

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

std::string gunzip(std::string_view packed, const std::string& file_name, std::size_t most_bytes) {
  // Measured first, so that a small file that unpacks to a huge one takes no memory.
  std::size_t size = 0;
  unpack(packed, file_name, [&](std::string_view block) {
    size += block.size();
    if (size <= most_bytes) return;
    throw InputError(fmt::format("{}: unpacks to more than the limit of {} bytes; unpack it first",
                                 file_name, most_bytes));
  });
  std::string bytes;
  bytes.reserve(size);
  unpack(packed, file_name, [&](std::string_view block) { bytes += block; });
  return bytes;
}

}  // namespace contractlab::detail
