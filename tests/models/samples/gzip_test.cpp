#include "contractlab/models/samples/gzip.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {
namespace {

using namespace std::string_literals;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

// From Python's gzip.compress(b"fare\n1\n2\n", mtime=0).
const std::string kPacked =
    "\x1F\x8B\x08\x00\x00\x00\x00\x00\x02\x03\x4B\x4B\x2C\x4A\xE5"
    "\x32\xE4\x32\xE2\x02\x00\x92\xAC\xEA\xF4\x09\x00\x00\x00"s;

TEST(Gzip, UnpacksJoinedAndPaddedFiles) {
  EXPECT_EQ(gunzip(kPacked + kPacked + "\0\0"s, "f.gz"), "fare\n1\n2\nfare\n1\n2\n");
}

TEST(Gzip, RefusesMoreThanTheLimit) {
  EXPECT_EQ(gunzip(kPacked, "f.gz", 9).size(), 9);
  EXPECT_THAT([] { gunzip(kPacked, "f.gz", 8); },
              ThrowsMessage<InputError>(HasSubstr("limit of 8 bytes")));
}

TEST(Gzip, RefusesEveryTruncationAndEveryDamagedByte) {
  constexpr std::size_t kHeaderBytes = 10;  // which no checksum covers
  const auto is_refused = ThrowsMessage<InputError>(HasSubstr("f.gz: is a damaged gzip file"));
  for (std::size_t at = 2; at < kPacked.size(); ++at) {
    EXPECT_THAT([&] { gunzip(kPacked.substr(0, at), "f.gz"); }, is_refused) << at;
    if (at < kHeaderBytes) continue;
    std::string damaged = kPacked;
    damaged[at] = static_cast<char>(~damaged[at]);
    EXPECT_THAT([&] { gunzip(damaged, "f.gz"); }, is_refused) << at;
  }
  EXPECT_THAT([] { gunzip(kPacked + "more", "f.gz"); }, is_refused);
}

}  // namespace
}  // namespace contractlab::detail
