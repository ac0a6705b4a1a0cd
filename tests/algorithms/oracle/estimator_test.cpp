#include "contractlab/algorithms/oracle/estimator.hpp"

#include <gtest/gtest.h>

#include "support/disguised.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

void expect_same_borders(const Estimator::Borders& quick, const Estimator::Borders& slow,
                         int pairs) {
  for (int c = 0; c < pairs; ++c) {
    ASSERT_EQ(quick.cell(c), slow.cell(c)) << c;
    if (slow.slivers.empty()) continue;
    ASSERT_NEAR(quick.slivers[c], slow.slivers[c], 1e-12) << c;
  }
}

TEST(Estimator, OfABuiltInBuyerHasTheTablesThatEachPairWouldGive) {
  std::vector<std::string> buyers = varied_buyers();
  buyers.insert(buyers.end(),
                {"{ kind = 'posted-price' }", "{ kind = 'recommendation', epsilon = 0.05 }",
                 "{ kind = 'recommendation', epsilon = 0.7 }"});
  for (const std::string& table : buyers) {
    const auto market = Scenario{table}.market();
    for (const int grid : {2, 3, 4, 5, 10, 20, 37, 100}) {
      for (const EstimatorKind kind : {EstimatorKind::kPaper, EstimatorKind::kInterpolated}) {
        SCOPED_TRACE(testing::Message() << table << " on " << grid);
        const Estimator quick(market->buyer(), grid, 3, kind);
        const Estimator slow(DisguisedBuyer(market->buyer()), grid, 3, kind);
        ASSERT_EQ(std::tie(quick.regular, quick.separable, quick.gapless, quick.lowest_shifts),
                  std::tie(slow.regular, slow.separable, slow.gapless, slow.lowest_shifts));
        for (int distance = 0; distance < std::ssize(slow.ends); ++distance) {
          expect_same_borders(quick.ends[distance], slow.ends[distance], slow.size - distance);
          expect_same_borders(quick.begins[distance], slow.begins[distance], slow.size - distance);
        }
      }
    }
  }
}

}  // namespace
}  // namespace contractlab::detail
