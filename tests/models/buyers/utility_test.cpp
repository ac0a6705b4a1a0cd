#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/format.h>

#include "support/properties.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

std::shared_ptr<const Market> with_utility(const std::string& keys, const std::string& types,
                                           int offers = 3) {
  return Scenario{"{ kind = 'utility', " + keys + " }", types, offers, "kind = 'clairvoyant'"}
      .market();
}

TEST(Utility, GivesTheOptimumOfTheBuiltInBuyers) {
  const std::vector<std::pair<std::string, std::string>> buyers = {
      {"{ kind = 'data-plan', a = 3, b = 1 }",
       "payoff = '-a * max(x - theta, 0) - b * max(theta - x, 0)', with = { a = 3, b = 1 }"},
      {"{ kind = 'spectrum', a = 1.5 }", "payoff = '-x - 1.5 * max(theta - x, 0)'"},
      {"{ kind = 'spectrum', a = 1.5, penalty = 3, bandwidth = { kind = 'uniform' } }",
       "payoff = '-x - 1.5 * max(theta - x, 0)', revenue = 'x - 3 * x^2 / 2'"},
      {"{ kind = 'posted-price' }", "payoff = 'theta >= x ? x : -x'"}};
  const std::vector<std::string> types = {
      varied_types()[0], varied_types()[4], "{ kind = 'demand', share = '0.9 * exp(-p)' }",
      "{ kind = 'discrete', values = [0, 0.21, 0.5, 0.6, 1], weights = [1, 4, 2, 2, 1] }"};
  for (std::size_t i = 0; i < buyers.size(); ++i) {
    for (std::size_t j = 0; j < types.size(); ++j) {
      const int offers = 1 + static_cast<int>((i + j) % 3);
      const Scenario built_in = {buyers[i].first, types[j], offers, "kind = 'clairvoyant'"};
      EXPECT_NEAR(with_utility(buyers[i].second, types[j], offers)->optimum().value,
                  built_in.market()->optimum().value, 1e-10)
          << buyers[i].second << types[j];
    }
  }
}

// Mussa and Rosen's buyer. The boundary is x + y, so many contracts sell to nobody.
RC_GTEST_PROP(Utility, ValuesAMenuAsEachBuyerWouldChoose, ()) {
  static const std::vector<double> types = {0, 0.125, 0.25, 0.5, 0.75, 1};
  static const auto market =
      with_utility("payoff = 'theta * x - x^2', revenue = 'x^2 - 0.01'",
                   "{ kind = 'discrete', values = [0, 0.125, 0.25, 0.5, 0.75, 1] }");
  std::vector<double> menu;
  for (int sixteenths = any_from(1, 8); sixteenths <= 16; sixteenths += any_from(1, 8)) {
    menu.push_back(sixteenths / 16.0);
  }
  double revenue = 0;
  for (const double theta : types) {
    double taken = 0;
    for (const double x : menu) {
      if (theta * x - x * x >= theta * taken - taken * taken) taken = x;
    }
    revenue += taken > 0 ? (taken * taken - 0.01) / 6 : 0;
  }
  RC_ASSERT(std::abs(market->value(menu) - revenue) < 1e-15);
}

TEST(Utility, SellsOneContractAtTheMonopolyPrice) {
  const Optimum best =
      with_utility("payoff = 'x > 0 ? theta - x : 0'", "{ kind = 'uniform' }")->optimum();
  EXPECT_NEAR(best.value, 0.25, 1e-13);
  ASSERT_EQ(best.contracts.size(), 1);
  EXPECT_NEAR(best.contracts[0], 0.5, 1e-6);
}

}  // namespace
}  // namespace contractlab::detail
