#include "contractlab/models/samples/text_file.hpp"

#include <array>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {
namespace {

using namespace std::string_literals;
using ::testing::HasSubstr;
using ::testing::StartsWith;

template <class Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string decode(const std::string& bytes) { return decode_text(bytes, "a.txt"); }

std::string decoding_refusal(const std::string& bytes) {
  return refusal_of([&] { decode(bytes); });
}

template <class Unit>
std::string encode(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

TEST(DecodeText, KeepsUtf8) {
  EXPECT_EQ(decode(""), "");
  EXPECT_EQ(decode("θ = 5 € 🚕\n"), "θ = 5 € 🚕\n");
}

TEST(DecodeText, DropsByteOrderMarks) {
  EXPECT_EQ(decode("\uFEFFseed"), "seed");
  EXPECT_EQ(decode("\uFEFF\uFEFFseed\n"), "seed\n");
}

TEST(DecodeText, UnifiesLineEnds) { EXPECT_EQ(decode("a\r\nb\rc\n\r\n\rd\r"), "a\nb\nc\n\n\nd\n"); }

TEST(DecodeText, ReadsWideTextInEitherOrder) {
  const std::string expected = "一 fare\n5 € 🚕\n";
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode(encode<char16_t>(u"\uFEFF一 fare\r\n5 € 🚕\r\n", big_endian)), expected);

    EXPECT_EQ(decode(encode<char32_t>(U"\uFEFF一 fare\r\n5 € 🚕\r\n", big_endian)), expected);
  }
}

TEST(DecodeText, ReadsWindows1252) { EXPECT_EQ(decode("Geb\xFChr 5 \x80"), "Gebühr 5 €"); }

TEST(DecodeText, ConvertsLongText) {
  std::string expected;
  for (int i = 0; i < 100'000; ++i) expected += "€";
  EXPECT_EQ(decode(std::string(100'000, '\x80')), expected);
}

TEST(DecodeText, NamesTheLineOfAnInvalidSequence) {
  EXPECT_THAT(decoding_refusal("a\r\nb\x81"), StartsWith("a.txt:2: not valid windows-1252"));
  EXPECT_THAT(decoding_refusal(encode<char16_t>(u"\uFEFFa\nb", false) + "c"),
              StartsWith("a.txt:2: not valid utf-16le"));
}

TEST(DecodeText, RefusesBinaryFiles) {
  for (const std::string& bytes :
       {"PK\x03\x04\x14\0\0\0"s, "\x89HDF\r\n\x1A\n\0"s, "seed = 1\nname = \0\n"s,
        encode<char16_t>(u"fare\n1\n", false)}) {
    EXPECT_THAT(decoding_refusal(bytes), StartsWith("a.txt: is not text"));
  }
}

class ReadBytes : public ::testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directories(folder_); }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::filesystem::path write(const std::string& bytes) const {
    std::ofstream(folder_ / "file", std::ios::binary) << bytes;
    return folder_ / "file";
  }

  const std::filesystem::path folder_ =
      std::filesystem::path(::testing::TempDir()) / ("read-bytes-" + std::to_string(getpid()));
};

TEST_F(ReadBytes, ReturnsEveryByte) {
  const std::string bytes = "a\0\r\n\xFF"s + std::string(200'000, 'x');
  EXPECT_EQ(read_bytes(write(bytes)), bytes);
}

TEST_F(ReadBytes, ReadsAPipe) {
  std::array<int, 2> ends = {};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(::write(ends[1], "seed", 4), 4);
  close(ends[1]);
  EXPECT_EQ(read_bytes("/dev/fd/" + std::to_string(ends[0])), "seed");
  close(ends[0]);
}

TEST_F(ReadBytes, StopsAtTheLimit) {
  const std::filesystem::path path = write("12345");
  EXPECT_EQ(read_bytes(path, 5), "12345");
  EXPECT_THAT(refusal_of([&] { read_bytes(path, 4); }), HasSubstr("limit of 4 bytes"));
}

// From Python's gzip.compress(b"fare\n1\n2\n", mtime=0).
const std::string kPacked =
    "\x1F\x8B\x08\x00\x00\x00\x00\x00\x02\x03\x4B\x4B\x2C\x4A\xE5"
    "\x32\xE4\x32\xE2\x02\x00\x92\xAC\xEA\xF4\x09\x00\x00\x00"s;

TEST_F(ReadBytes, UnpacksJoinedAndPaddedFilesUpToTheLimit) {
  EXPECT_EQ(read_bytes(write(kPacked + kPacked + "\0\0"s)), "fare\n1\n2\nfare\n1\n2\n");
  EXPECT_THAT(refusal_of([&] { read_bytes(write(kPacked), 8); }), HasSubstr("limit of 8 bytes"));
}

TEST_F(ReadBytes, RefusesEveryTruncationAndEveryDamagedByteOfAPackedFile) {
  constexpr std::size_t kHeaderBytes = 10;  // which no checksum covers
  for (std::size_t at = 2; at < kPacked.size(); ++at) {
    EXPECT_THAT(refusal_of([&] { read_bytes(write(kPacked.substr(0, at))); }),
                HasSubstr("damaged gzip"))
        << at;
    if (at < kHeaderBytes) continue;
    std::string damaged = kPacked;
    damaged[at] = static_cast<char>(~damaged[at]);
    EXPECT_THAT(refusal_of([&] { read_bytes(write(damaged)); }), HasSubstr("damaged gzip")) << at;
  }
}

TEST_F(ReadBytes, NamesAMissingFileAndADirectory) {
  EXPECT_EQ(refusal_of([&] { read_bytes(folder_ / "absent"); }),
            (folder_ / "absent").string() + ": no such file");
  EXPECT_EQ(refusal_of([&] { read_bytes(folder_); }),
            folder_.string() + ": is a directory, not a file");
}

}  // namespace
}  // namespace contractlab::detail
