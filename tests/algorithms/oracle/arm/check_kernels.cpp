// Every kernel on every target against brute force. It needs no test library, so that it is quick
// to cross-build.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>

#include "contractlab/algorithms/oracle/gains.hpp"
#include "contractlab/algorithms/oracle/histogram.hpp"
#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/oracle/simd.hpp"
#include "support/brute_force.hpp"

namespace contractlab::detail {
namespace {

// A linear boundary has regular tables; a curved one, or a short reach, needs the gathers.
class PowerBuyer final : public Buyer {
 public:
  PowerBuyer(double power, double reach) : power_(power), reach_(reach) {}

  double boundary(double x, double y) const override { return std::pow(x / 4 + 0.75 * y, power_); }
  double reach() const override { return reach_; }

 private:
  double power_;
  double reach_;
};

class Check {
 public:
  void oracle(const Buyer& buyer, int grid, int offers, EstimatorKind kind) {
    const auto estimator = std::make_shared<Estimator>(buyer, grid, offers, kind);
    const BruteForce slow(buyer, grid, offers, kind);
    // The largest whole scores no longer fit in 32 bits.
    for (const Count most : {3, 1000, estimator->whole ? 1'000'000'000 : 30}) {
      const std::vector<Count> counts = any_counts(grid - 1, most);
      const std::vector<Count> arrivals = any_counts(grid - 1, 1 + most / 10);
      const Bundle& leader = slow.best(counts);
      const std::vector<Bundle> contenders = slow.contenders(counts, arrivals, leader);
      std::vector<double> weights;
      estimator->weigh(leader, weights);
      on_every_target("oracle", grid, [&] {
        Oracle fast(estimator);
        BundleList found;
        return fast.best(counts) == leader &&
               fast.list_contenders(counts, arrivals, leader, weights, contenders.size(), found) &&
               std::ranges::equal(found.bundles(), contenders);
      });
    }
  }

  void histogram(int size) {
    std::vector<double> edges(size);
    for (int i = 0; i < size; ++i) edges[i] = 10.0 * (i + 1);
    std::vector<double> values;
    std::vector<Count> expected(size);
    for (const Count value : any_counts(200, Count{12} * size)) {
      values.push_back(static_cast<double>(value));
      if (value / 10 < size) ++expected[value / 10];
    }
    on_every_target("histogram", size, [&] {
      std::vector<Count> counts(size);
      Bins(edges).count(values, counts);
      return counts == expected;
    });
  }

  void gains(int stride) {
    constexpr int kColumns = 7;
    const std::vector<Count> weights = any_counts(kColumns * stride, 50);
    const std::vector<Count> buyers = any_counts(kColumns, 1000);
    const std::size_t leader = random_() % stride;
    std::vector<double> expected(2 * stride);
    for (int i = 0; i < kColumns * stride; ++i) {
      const Count gain = buyers[i / stride] * (weights[i] - weights[i - i % stride + leader]);
      expected[i % stride] += static_cast<double>(gain);
      if (gain > 0) expected[stride + i % stride] += static_cast<double>(gain);
    }
    const std::vector<double> table(weights.begin(), weights.end());
    on_every_target("sum of gains", stride, [&] {
      std::vector<double> sums(2 * stride);
      sum_gains({table.data(), sums.size() / 2, leader},
                std::vector<double>(buyers.begin(), buyers.end()), sums.data(), &sums[stride]);
      return sums == expected;
    });
  }

  int report() const {
    for (const std::string& target : simd_targets()) std::printf("%s ", target.c_str());
    std::printf("- %d of %d checks failed\n", failed_, made_);
    return failed_ > 0 ? 1 : 0;
  }

 private:
  std::vector<Count> any_counts(int size, Count most) {
    std::vector<Count> counts(size);
    std::ranges::generate(counts, [&] { return static_cast<Count>(random_() % (most + 1)); });
    return counts;
  }

  template <typename Test>
  void on_every_target(const char* kernel, int size, Test passes) {
    for (const std::string& target : simd_targets()) {
      choose_simd_target(target);
      ++made_;
      if (passes()) continue;
      ++failed_;
      std::fprintf(stderr, "The %s is wrong on %s at size %d\n", kernel, target.c_str(), size);
    }
  }

  std::mt19937_64 random_;
  int made_ = 0;
  int failed_ = 0;
};

}  // namespace
}  // namespace contractlab::detail

int main() {
  using namespace contractlab::detail;
  Check check;
  for (const PowerBuyer& buyer : {PowerBuyer(1, 1), PowerBuyer(0.5, 1), PowerBuyer(1, 0.13)}) {
    for (const EstimatorKind kind : {EstimatorKind::kPaper, EstimatorKind::kInterpolated}) {
      for (const auto& [grid, offers] : {std::pair{2, 1}, {6, 5}, {11, 4}, {19, 3}, {37, 2}}) {
        check.oracle(buyer, grid, offers, kind);
      }
    }
  }
  for (int size = 1; size <= 40; ++size) check.histogram(size);
  for (int stride = 4; stride <= 40; stride += 4) check.gains(stride);
  return check.report();
}
