#include <bit>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "contractlab/algorithms/batch_policy.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

// Hides from the engine that its seller plans trials, so that each is a batch like any other.
class OneByOne final : public BatchAlgorithm {
 public:
  explicit OneByOne(std::shared_ptr<const Algorithm> seller) : seller_(std::move(seller)) {}

  Outline outline(const Shop& shop) const override { return seller_->outline(shop); }
  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    return [start = dynamic_cast<const BatchAlgorithm&>(*seller_).prepare_batches(shop)](
               RandomStream random) { return std::make_unique<Hidden>(start(random)); };
  }

 private:
  struct Hidden final : BatchPolicy {
    explicit Hidden(std::unique_ptr<BatchPolicy> given) : policy(std::move(given)) {}

    Batch next(Count served) override { return policy->next(served); }
    void observe(const Sales& sales) override { policy->observe(sales); }
    std::vector<double> favourite() override { return policy->favourite(); }

    std::unique_ptr<BatchPolicy> policy;
  };

  std::shared_ptr<const Algorithm> seller_;
};

// All that the trajectories of a study's first task log and record.
class Bits final : public OfferLog {
 public:
  Bits(const Study& study, Count buyers_between_spans) : gap_(buyers_between_spans) {
    const auto simulator = study.prepare({})();
    for (Count trajectory = 0; trajectory < 3; ++trajectory) {
      next_wanted_ = 1;
      const Record* record =
          simulator->play(trajectory, Stop(), nullptr, trajectory == 1 ? this : nullptr);
      for (const double value : record->columns()) keep(value);
      for (const NamedMeasure& measure : record->measures()) keep(measure.value);
    }
  }

  void add(const OfferSpan& span) override {
    for (const double contract : span.contracts) keep(contract);
    keep(static_cast<double>(span.until));
    keep(span.regret);
    next_wanted_ = span.until + gap_;
  }

  const std::vector<std::uint64_t>& all() const { return all_; }

 private:
  void keep(double value) { all_.push_back(std::bit_cast<std::uint64_t>(value)); }

  Count gap_;
  std::vector<std::uint64_t> all_;
};

class PlannedTrials : public testing::TestWithParam<const char*> {};

TEST_P(PlannedTrials, HaveTheBitsOfOneBatchAfterAnother) {
  const std::vector<std::string> steady_or_changing = {
      "unit_cost = 0",
      "changes = [{ at = 0.0301, types = { kind = 'uniform' } },"
      "           { at = 0.05, types = { kind = 'beta', alpha = 6, beta = 2 } }]"};
  for (std::size_t index = 0; index < 2 * varied_buyers().size(); ++index) {
    SCOPED_TRACE(index);
    Study study = Scenario{.buyer = varied_buyers()[index / 2],
                           .types = varied_types()[index % varied_types().size()],
                           .offers = static_cast<int>(1 + index % 3),
                           .algorithm = GetParam(),
                           .horizon = 200'000,
                           .checkpoints = 30,
                           .pricing = steady_or_changing[index % 2]}
                      .study();
    const Count gap = index % 5 == 0 ? 1 : 977;
    const Bits together(study, gap);
    study.series[0].algorithm = std::make_shared<OneByOne>(study.series[0].algorithm);
    EXPECT_EQ(together.all(), Bits(study, gap).all());
  }
}

// Trials of one buyer, more than one plan of them, and trials that the horizon or an epoch cuts
// off.
INSTANTIATE_TEST_SUITE_P(OfTheBandits, PlannedTrials,
                         testing::Values("kind = 'commit', grid = 22, pulls = 1",
                                         "kind = 'commit', grid = 22, pulls = 100",
                                         "kind = 'commit', grid = 60, pulls = 4000",
                                         "kind = 'commit', grid = 12, pulls = 90, restart = 23456",
                                         "kind = 'elimination', grid = 15, confidence = 0.2",
                                         "kind = 'elimination', grid = 9, restart = 64000"));

}  // namespace
}  // namespace contractlab::detail
