#include "contractlab/models/samples/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <span>
#include <string_view>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <iconv.h>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kBlockBytes = std::size_t{1} << 16U;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

struct Signature {
  std::string_view first_bytes;
  const char* name;
};

// UTF-32LE comes first because its mark starts with that of UTF-16LE.
constexpr std::array<Signature, 5> kByteOrderMarks = {{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                       {"\xFF\xFE", "UTF-16LE"},
                                                       {"\xFE\xFF", "UTF-16BE"},
                                                       {kUtf8Mark, "UTF-8"}}};

constexpr std::array<Signature, 10> kBinaryFormats = {
    {{"PK\x03\x04", "a workbook (.xlsx, .ods) or a zip archive, not text; save the sheet as CSV"},
     {"\xD0\xCF\x11\xE0", "a workbook (.xls), not text; save the sheet as CSV"},
     {"\x1F\x8B", "compressed with gzip, not text; unpack it first"},
     {"BZh91AY&SY", "compressed with bzip2, not text; unpack it first"},
     {"\xFD\x37zXZ", "compressed with xz, not text; unpack it first"},
     {"\x28\xB5\x2F\xFD", "compressed with zstd, not text; unpack it first"},
     {"\x89HDF", "an HDF5 file, not text"},
     {"ARROW1\0\0"sv, "an Arrow or Feather file, not text; save the column as CSV"},
     {"SQLite format 3\0"sv, "an SQLite database, not text; save the column as CSV"},
     {"%PDF-", "a PDF file, not text"}}};

const char* identify(std::string_view bytes, std::span<const Signature> signatures) {
  for (const auto& [first_bytes, name] : signatures) {
    if (bytes.starts_with(first_bytes)) return name;
  }
  return nullptr;
}

// Digits, delimiters and line ends are ASCII in any language, so wide text without a mark shows
// itself by where its zero bytes fall.
const char* unmarked_wide_encoding(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, kBlockBytes);
  std::array<std::size_t, 4> zeros = {};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 4] += head[i] == '\0' ? 1 : 0;

  const std::size_t words = head.size() / 4;
  if (words > 0 && zeros[3] == words && 2 * zeros[2] > words && 2 * zeros[0] < words) {
    return "UTF-32LE";
  }
  if (words > 0 && zeros[0] == words && 2 * zeros[1] > words && 2 * zeros[3] < words) {
    return "UTF-32BE";
  }
  const std::size_t even = zeros[0] + zeros[2];
  const std::size_t odd = zeros[1] + zeros[3];
  if (2 * odd > words && odd > 4 * even) return "UTF-16LE";
  if (2 * even > words && even > 4 * odd) return "UTF-16BE";
  return nullptr;
}

// Hands the converted text to `take` block by block. False if it stopped at an invalid sequence.
template <class Take>
bool convert(std::string& bytes, const char* from, const char* to, Take take) {
  iconv_t handle = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw std::system_error(errno, std::generic_category(), fmt::format("iconv from {}", from));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(handle, iconv_close);

  std::string block(kBlockBytes, '\0');
  char* input = bytes.data();
  std::size_t unread = bytes.size();
  while (unread > 0) {
    char* output = block.data();
    std::size_t room = block.size();
    const bool stopped =
        iconv(handle, &input, &unread, &output, &room) == static_cast<std::size_t>(-1);
    const bool invalid = stopped && errno != E2BIG;
    take(std::string_view(block.data(), block.size() - room));
    if (invalid) return false;
  }
  return true;
}

bool is_utf8(std::string& bytes) {
  const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80; };
  // From UTF-8 to itself, glibc would let code points above U+10FFFF through.
  return std::ranges::all_of(bytes, is_ascii) ||
         convert(bytes, "UTF-8", "UTF-16LE", [](std::string_view /*block*/) {});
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

std::ptrdiff_t last_line_number(std::string_view text) {
  return 1 + std::ranges::count(text, '\n');
}

void refuse_nul(std::string_view text, const std::string& file_name) {
  const std::size_t nul = text.find('\0');
  if (nul == std::string_view::npos) return;
  throw InputError(fmt::format("{}:{}: a NUL byte: this is a binary file, not text", file_name,
                               last_line_number(text.substr(0, nul))));
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}", path.string(), cause));
  };
  const auto system_refusal = [&] {
    return refusal("cannot be read: " + std::generic_category().message(errno));
  };

  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw refusal("is a directory, not a file");
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw errno == ENOENT ? refusal("no such file") : system_refusal();

  std::string bytes;
  const std::uintmax_t size = std::filesystem::file_size(path, error);  // a pipe has none
  if (!error && size <= most_bytes) bytes.reserve(size);
  std::string block(kBlockBytes, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (count > most_bytes - bytes.size()) {
      throw refusal(fmt::format("is larger than the limit of {} bytes", most_bytes));
    }
    bytes.append(block, 0, count);
  }
  if (std::ferror(file.get()) != 0) throw system_refusal();
  return bytes;
}

std::string decode_text(std::string bytes, const std::string& file_name) {
  if (const char* format = identify(bytes, kBinaryFormats)) {
    throw InputError(fmt::format("{}: is {}", file_name, format));
  }
  // A header of text may start with these letters too.
  if (bytes.starts_with("PAR1") &&
      (bytes.ends_with("PAR1") || bytes.find('\0') != std::string::npos)) {
    throw InputError(file_name +
                     ": is a Parquet file, not text; save it as CSV, for example with "
                     "pandas.read_parquet(...).to_csv(...)");
  }
  const char* encoding = identify(bytes, kByteOrderMarks);
  if (encoding == nullptr) encoding = unmarked_wide_encoding(bytes);
  if (encoding == nullptr) refuse_nul(bytes, file_name);

  std::string text;
  bool valid = true;
  if ((encoding == nullptr || encoding == "UTF-8"sv) && is_utf8(bytes)) {
    text = std::move(bytes);
  } else {
    text.reserve(bytes.size());
    valid = convert(bytes, encoding != nullptr ? encoding : "WINDOWS-1252", "UTF-8",
                    [&](std::string_view block) { text += block; });
  }
  unify_line_ends(text);
  refuse_nul(text, file_name);
  if (!valid) {
    throw InputError(fmt::format("{}:{}: not valid {} text; save the file as UTF-8", file_name,
                                 last_line_number(text),
                                 encoding != nullptr ? encoding : "UTF-8 or Windows-1252"));
  }

  // An editor that takes the mark for text saves a second one before it.
  std::size_t marks = 0;
  while (std::string_view(text).substr(marks).starts_with(kUtf8Mark)) marks += kUtf8Mark.size();
  text.erase(0, marks);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  return text;
}

}  // namespace contractlab::detail
