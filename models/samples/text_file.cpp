#include "contractlab/models/samples/text_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <string_view>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <iconv.h>
#include <magic.h>
#include <zlib.h>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 16U;
constexpr std::size_t kMostUnpackedBytes = 1'000'000'000;

// libmagic tests which encoding is valid. ICU and uchardet guess from the language, and take short
// files in UTF-8 for others.
std::string encoding_of(std::string_view bytes) {
  constexpr std::size_t kBytesLookedAt = std::size_t{1} << 20U;
  const std::unique_ptr<magic_set, void (*)(magic_t)> magic(magic_open(MAGIC_MIME_ENCODING),
                                                            magic_close);
  magic_setparam(magic.get(), MAGIC_PARAM_ENCODING_MAX, &kBytesLookedAt);
  magic_load(magic.get(), "/dev/null");  // it needs no database of formats
  const char* name = magic_buffer(magic.get(), bytes.data(), bytes.size());
  return name != nullptr ? name : "binary";
}

// It stops at the first sequence that is not valid, and leaves in `bytes` what it did not convert.
std::string to_utf8(std::string& bytes, const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw std::system_error(errno, std::generic_category(), "iconv from " + encoding);
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(handle, iconv_close);
  std::string text;
  std::string block(kBlockBytes, '\0');
  char* input = bytes.data();
  std::size_t unread = bytes.size();
  for (bool is_full = true; is_full;) {
    char* output = block.data();
    std::size_t room = block.size();
    is_full = iconv(handle, &input, &unread, &output, &room) != 0 && errno == E2BIG;
    text.append(block, 0, block.size() - room);
  }
  bytes.erase(0, bytes.size() - unread);
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  bool after_return = false;
  for (const char letter : std::string_view(text).substr(kept)) {
    if (letter != '\n' || !after_return) text[kept++] = letter == '\r' ? '\n' : letter;
    after_return = letter == '\r';
  }
  text.resize(kept);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}", path.string(), cause));
  };
  const auto system_refusal = [&] {
    if (errno == ENOENT) return refusal("no such file");
    if (errno == EISDIR) return refusal("is a directory, not a file");
    return refusal("cannot be read: " + std::generic_category().message(errno));
  };
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rbe"), gzclose);
  if (!file) throw system_refusal();
  std::string bytes;
  std::error_code has_none;  // as a pipe has no size
  const std::uintmax_t size = std::filesystem::file_size(path, has_none);
  if (!has_none && size <= most_bytes) bytes.reserve(size);
  std::string block(kBlockBytes, '\0');
  for (int count = 0; (count = gzread(file.get(), block.data(), kBlockBytes)) > 0;) {
    if (gzdirect(file.get()) == 0) most_bytes = std::min(most_bytes, kMostUnpackedBytes);
    if (bytes.size() + count > most_bytes) {
      throw refusal(fmt::format("is larger than the limit of {} bytes", most_bytes));
    }
    bytes.append(block, 0, count);
  }
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status == Z_ERRNO) throw system_refusal();
  if (status != Z_OK) throw refusal("is a damaged gzip file");
  return bytes;
}

std::string decode_text(std::string bytes, const std::string& file_name) {
  constexpr std::string_view kMark = "\uFEFF";
  std::string encoding = bytes.size() > 1 ? encoding_of(bytes) : "utf-8";
  if (encoding == "iso-8859-1" || encoding == "unknown-8bit") encoding = "windows-1252";
  if (encoding == "binary" || encoding.ends_with("ebcdic")) {
    throw InputError(file_name +
                     ": is not text, or is UTF-16 without a byte-order mark; save it as CSV in "
                     "UTF-8 if it is a workbook, an archive or a Parquet file");
  }
  const bool is_utf8 = encoding == "us-ascii" || encoding == "utf-8";
  std::string text = is_utf8 ? std::exchange(bytes, {}) : to_utf8(bytes, encoding);
  unify_line_ends(text);
  if (!bytes.empty()) {
    throw InputError(fmt::format("{}:{}: not valid {} text; save the file as UTF-8", file_name,
                                 1 + std::ranges::count(text, '\n'), encoding));
  }
  while (text.starts_with(kMark)) text.erase(0, kMark.size());
  return text;
}

}  // namespace contractlab::detail
