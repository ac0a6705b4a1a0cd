#include "contractlab/results/store/gaps.hpp"

#include <random>
#include <set>

#include <gtest/gtest.h>

namespace contractlab::detail {
namespace {

using Trajectories = std::multiset<std::pair<std::uint64_t, Count>>;

Trajectories one_by_one(const std::vector<BlockRange>& ranges) {
  Trajectories all;
  for (const BlockRange& range : ranges) {
    for (Count i = 0; i < range.count; ++i) all.emplace(range.task, range.first + i);
  }
  return all;
}

TEST(Gaps, AreFilledAsASetWouldBe) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    const std::vector<BlockRange> wanted = {{0, 0, 30}, {1, 5, 10}, {1, 20, 10}, {2, 7, 0}};
    Gaps gaps(wanted);
    Trajectories lacking = one_by_one(wanted);
    for (int offer = 0; offer < 12; ++offer) {
      const BlockRange range = {random() % 3, static_cast<Count>(random() % 32),
                                static_cast<Count>(1 + random() % 20)};
      Trajectories expected;
      for (const auto& one : one_by_one({range})) {
        if (lacking.erase(one) > 0) expected.insert(one);
      }
      ASSERT_EQ(one_by_one(gaps.fill(range)), expected);
      ASSERT_EQ(one_by_one(gaps.ranges()), lacking);
    }
  }
}

}  // namespace
}  // namespace contractlab::detail
