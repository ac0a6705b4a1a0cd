#include "contractlab/results/journal/journal.hpp"

#include <fstream>
#include <utility>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/results/journal/record.hpp"
#include "contractlab/results/store/gaps.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

constexpr Count kBlocks = 3;
constexpr Count kEach = 2;

// A journal whose blocks hold their trajectories' numbers.
class SavedJournal : public testing::Test {
 protected:
  SavedJournal() {
    Journal journal(path_);
    journal.resume(identity_);
    ends_.push_back(fs::file_size(path_));
    for (Count first = 0; first < kBlocks * kEach; first += kEach) {
      journal.append(block_from(first));
      ends_.push_back(fs::file_size(path_));
    }
    saved_ = read_bytes(path_);
    const std::string text = identity_.encode();
    first_record_ = std::string(RecordHeader::of(kIdentityRange, text).bytes()) + text;
  }

  static Block block_from(Count first) {
    BlockPacker packer;
    packer.begin({0, first, kEach});
    for (Count i = first; i < first + kEach; ++i) {
      packer.add(std::array{static_cast<double>(i)}, {}, {});
    }
    return packer.finish();
  }

  // Resumes from these bytes, finishes the run, checks it, and says how many blocks were kept.
  Count blocks_kept(const std::string& bytes) {
    std::ofstream(path_, std::ios::binary) << bytes;
    Journal journal(path_);
    journal.resume(identity_);
    const Count kept = trajectories_in(journal.ranges()) / kEach;
    Gaps gaps(std::array{BlockRange{0, 0, kBlocks * kEach}});
    for (const BlockRange& range : journal.ranges()) gaps.fill(range);
    for (const BlockRange gap : gaps.ranges()) {
      for (Count i = 0; i < gap.count; i += kEach) journal.append(block_from(gap.first + i));
    }
    std::vector<double> values;
    std::vector<double> buffer;
    for (const BlockReader& block : journal.blocks(0, 1)) {
      const auto column = block.read(buffer).fixed[0];
      values.insert(values.end(), column.begin(), column.end());
    }
    EXPECT_EQ(values, (std::vector<double>{0, 1, 2, 3, 4, 5}));
    return kept;
  }

  // As the first release wrote it.
  std::string with_one_identity() const { return first_record_ + saved_.substr(ends_[0]); }

  fs::path path_ = scratch_folder() / "journal";
  Identity identity_ = {.facts = {{"seed", "1"}}};
  std::vector<std::size_t> ends_;  // of the identity's two copies, and of each block
  std::string saved_;
  std::string first_record_;
};

TEST_F(SavedJournal, CutAtAnyByteKeepsEveryWholeBlock) {
  for (std::size_t size = 0; size <= saved_.size(); ++size) {
    const Count whole = std::ranges::upper_bound(ends_, size) - ends_.begin();
    ASSERT_EQ(blocks_kept(saved_.substr(0, size)), std::max<Count>(0, whole - 1)) << size;
  }
}

TEST_F(SavedJournal, DamagedAtAnyByteLosesOnlyThatRecord) {
  for (std::size_t place = 0; place < saved_.size(); ++place) {
    std::string damaged = saved_;
    damaged[place] ^= 0x10;
    ASSERT_EQ(blocks_kept(damaged), place < ends_[0] ? kBlocks : kBlocks - 1) << place;
  }
}

TEST_F(SavedJournal, WithOneIdentityIsRefusedAndKeptAfterAnyFlippedBitInIt) {
  const std::string saved = with_one_identity();
  ASSERT_EQ(blocks_kept(saved), kBlocks);
  for (std::size_t place = 0; place < first_record_.size(); ++place) {
    std::string damaged = saved;
    damaged[place] ^= 1 << place % 8;
    ASSERT_THROW(blocks_kept(damaged), InputError) << place;
    ASSERT_EQ(read_bytes(path_), damaged);
  }
}

TEST_F(SavedJournal, IsNotTakenForAnotherRunsWhateverIsDamaged) {
  identity_.facts = {{"seed", "3"}};  // one of the flips makes the text say just this
  for (const std::string& saved : {saved_, with_one_identity()}) {
    for (std::size_t place = 0; place < ends_[0]; ++place) {
      std::string damaged = saved;
      damaged[place] ^= 2;
      ASSERT_THROW(blocks_kept(damaged), InputError) << place;
      ASSERT_EQ(read_bytes(path_), damaged);
    }
  }
}

TEST_F(SavedJournal, RemembersEveryOriginWhateverIsDamaged) {
  const Origins both = {identity_.origin, {9, "other"}};
  {
    Journal journal(path_);
    journal.resume(identity_);
    journal.expect(both);
    EXPECT_EQ(journal.origins().size(), 1);  // until there is a block to show for it
    journal.append(block_from(kBlocks * kEach));
  }
  const std::string saved = read_bytes(path_);
  for (std::size_t place = 0; place < saved.size(); place += 7) {
    std::string damaged = saved;
    damaged[place] ^= 0x10;
    std::ofstream(path_, std::ios::binary) << damaged;
    Journal journal(path_);
    journal.resume(identity_);
    ASSERT_EQ(journal.origins(), both) << place;
  }
}

TEST_F(SavedJournal, NoticesABlockThatChangesWhileItIsOpen) {
  Journal journal(path_);
  journal.resume(identity_);
  std::string damaged = saved_;
  damaged[ends_[2] - 1] ^= 1;
  // Or two sound records change places, as when another run writes to the same file.
  const std::size_t size = ends_[1] - ends_[0];
  std::string swapped = saved_;
  std::swap_ranges(&swapped[ends_[0]], &swapped[ends_[0] + size], &swapped[ends_[1]]);
  for (const std::string& bytes : {damaged, swapped}) {
    std::ofstream(path_, std::ios::binary) << bytes;
    std::vector<double> buffer;
    const auto read = [&](const BlockReader& block) { block.read(buffer); };
    EXPECT_THROW(std::ranges::for_each(journal.blocks(0, 1), read), std::system_error);
  }
}

TEST(Identity, ReadsTheNamesOfEarlierFormatsAsItsKeys) {
  const Identity old = Identity::decode(
      "the stream version\n1\nthe maths fingerprint\nf00d\nthe seed\n7\n"
      "the number of probes of series 'it's 'mine''\n32\n");
  EXPECT_EQ(old.facts, (Identity::Facts{{"seed", "7"}, {"probes/it's 'mine'", "32"}}));
  EXPECT_EQ(old.origin, (Origin{1, "f00d"}));
  EXPECT_EQ(Identity::decode(old.encode()).facts, old.facts);
}

TEST_F(SavedJournal, WithTheDefaultsOfAnEarlierReleaseNamesTheKeysThatResumeIt) {
  const std::string fact = "samples/1 ('f.csv')";
  fs::remove(path_);
  {
    Journal journal(path_);
    journal.resume({.origin = {3, ""}, .facts = {{fact, "equal"}}});
    journal.append(block_from(0));
  }
  const auto resume = [&] { Journal(path_).resume({.facts = {{fact, "chosen"}}}); };
  EXPECT_THAT(resume, testing::ThrowsMessage<InputError>(testing::HasSubstr("bins = 32 and ties")));
}

TEST_F(SavedJournal, CountsARepeatedBlockOnce) {
  EXPECT_EQ(blocks_kept(saved_ + saved_.substr(ends_[1])), kBlocks);
}

}  // namespace
}  // namespace contractlab::detail
