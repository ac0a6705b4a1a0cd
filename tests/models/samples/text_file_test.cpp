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

TEST(DecodeText, DropsMarksAtBothEnds) {
  EXPECT_EQ(decode("\uFEFFseed"), "seed");
  EXPECT_EQ(decode("\uFEFF\uFEFFseed\n\x1A"), "seed\n");
}

TEST(DecodeText, UnifiesLineEnds) { EXPECT_EQ(decode("a\r\nb\rc\n\r\n\rd\r"), "a\nb\nc\n\n\nd\n"); }

TEST(DecodeText, ReadsWideTextInEitherOrderWithOrWithoutAMark) {
  const std::string expected = "一 fare\n5 € 🚕\n";
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode(encode<char16_t>(u"\uFEFF一 fare\r\n5 € 🚕\r\n", big_endian)), expected);
    EXPECT_EQ(decode(encode<char16_t>(u"一 fare\r\n5 € 🚕\r\n", big_endian)), expected);
    EXPECT_EQ(decode(encode<char32_t>(U"\uFEFF一 fare\r\n5 € 🚕\r\n", big_endian)), expected);
    EXPECT_EQ(decode(encode<char32_t>(U"一 fare\r\n5 € 🚕\r\n", big_endian)), expected);
  }
}

TEST(DecodeText, ReadsWindows1252) { EXPECT_EQ(decode("Geb\xFChr 5 \x80"), "Gebühr 5 €"); }

TEST(DecodeText, ConvertsLongText) {
  std::string expected;
  for (int i = 0; i < 100'000; ++i) expected += "€";
  EXPECT_EQ(decode(std::string(100'000, '\x80')), expected);
}

TEST(DecodeText, NamesTheLineOfAnInvalidSequence) {
  EXPECT_THAT(decoding_refusal("a\r\nb\x81"),
              StartsWith("a.txt:2: not valid UTF-8 or Windows-1252"));
  EXPECT_THAT(decoding_refusal("\uFEFFa\n\n\xFC"), StartsWith("a.txt:3: not valid UTF-8 text"));
  EXPECT_THAT(decoding_refusal(encode<char16_t>(u"\uFEFFa\nb", false) + "c"),
              StartsWith("a.txt:2: not valid UTF-16LE"));
}

TEST(DecodeText, RefusesBinaryFiles) {
  EXPECT_THAT(decoding_refusal("PK\x03\x04\x14\0\0\0"s), HasSubstr("save the sheet as CSV"));
  EXPECT_THAT(decoding_refusal("\x89HDF\r\n"), HasSubstr("an HDF5 file"));
  EXPECT_THAT(decoding_refusal("seed = 1\nname = \0\n"s), StartsWith("a.txt:2: a NUL byte"));
  EXPECT_THAT(decoding_refusal(std::string(64, '\0')), HasSubstr("binary"));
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

TEST_F(ReadBytes, NamesAMissingFileAndADirectory) {
  EXPECT_EQ(refusal_of([&] { read_bytes(folder_ / "absent"); }),
            (folder_ / "absent").string() + ": no such file");
  EXPECT_EQ(refusal_of([&] { read_bytes(folder_); }),
            folder_.string() + ": is a directory, not a file");
}

}  // namespace
}  // namespace contractlab::detail
