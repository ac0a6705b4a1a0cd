// The optimum with atoms and with a unit cost, against methods that are exact for them.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/optimum/grid_values.hpp"
#include "support/properties.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

constexpr int kMaxPrice = 1000;

// Whole values, so that a tie is exact. Some lie above the highest price.
struct Valuations {
  explicit Valuations(int most) {
    std::set<int> distinct;
    const int lowest = any_from(0, 1) * any_from(0, 900);
    for (int i = any_from(1, most); i > 0; --i) distinct.insert(any_from(lowest, 1100));
    given.assign(distinct.begin(), distinct.end());
    for (const int value : given) {
      values.push_back(std::min(value, kMaxPrice));
      weights.push_back(std::pow(any_share(), 3) + 1e-4);
    }
  }

  double share(double low, double high = 2 * kMaxPrice) const {
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] >= low - 1e-9 && values[i] < high - 1e-9) sum += weights[i];
    }
    return sum / std::reduce(weights.begin(), weights.end());
  }

  std::shared_ptr<const Market> market(const std::string& buyer, int offers, double cost) const {
    return Scenario{.buyer = buyer,
                    .types = fmt::format("{{ kind = 'discrete', values = [{}], weights = [{}] }}",
                                         fmt::join(given, ", "), fmt::join(weights, ", ")),
                    .offers = offers,
                    .pricing = fmt::format("max_price = {}, unit_cost = {}", kMaxPrice, cost)}
        .market();
  }

  std::vector<int> given;
  std::vector<double> values;
  std::vector<double> weights;
};

double any_cost() { return any_from(0, 1) * any_from(0, kMaxPrice - 1); }

RC_GTEST_PROP(Atoms, TheBestPostedPricesAreValuations, ()) {
  const Valuations buyers(any_from(0, 3) == 0 ? 100 : 10);
  const int offers = any_from(1, 5);
  const double cost = any_cost();
  // best[i] is the most that the buyers from value i up bring, if that is the lowest price.
  std::vector<double> above;
  for (const double value : buyers.values) above.push_back(buyers.share(value));
  std::vector<double> best(above.size(), 0);
  for (int offer = 0; offer < offers; ++offer) {
    for (std::size_t i = 0; i < best.size(); ++i) {
      const double margin = buyers.values[i] - cost;
      best[i] = margin * above[i];
      for (std::size_t j = i + 1; offer > 0 && j < best.size(); ++j) {
        best[i] = std::max(best[i], margin * (above[i] - above[j]) + best[j]);
      }
    }
  }
  const double expected = std::max(0.0, std::ranges::max(best)) / kMaxPrice;

  const Optimum found = buyers.market("{ kind = 'posted-price' }", offers, cost)->optimum();
  RC_ASSERT(std::abs(found.value - expected) < 1e-13);
  for (const double price : found.contracts) {
    const auto is_price = [&](double value) { return value / kMaxPrice == price; };
    RC_ASSERT(expected == 0 || std::ranges::any_of(buyers.values, is_price));
  }
}

// With the buyers of each region fixed, the value is linear. So in the best menu of two, each of
// two constraints holds: a boundary is on an atom, or the larger contract is the highest.
RC_GTEST_PROP(Atoms, TheBestDataPlansHaveBoundariesOnThem, ()) {
  const Valuations buyers(12);
  const int a = any_from(1, 9);
  const double w = a / (a + 2.0);
  const double cost = any_cost();
  double best = (kMaxPrice - cost) * buyers.share(w * kMaxPrice);
  const auto offer = [&](double x, double y) {
    if (x <= 0 || x > y || y > kMaxPrice) return;
    best =
        std::max(best, (x - cost) * buyers.share(w * x) + (y - x) * buyers.share(x + w * (y - x)));
  };
  for (const double u : buyers.values) {
    offer(u / w, u / w);
    offer(u / w, kMaxPrice);
    offer((u - w * kMaxPrice) / (1 - w), kMaxPrice);
    for (const double v : buyers.values) offer(u / w, u / w + (v - u / w) / w);
  }
  const auto market =
      buyers.market(fmt::format("{{ kind = 'data-plan', a = {}, b = 2 }}", a), 2, cost);
  RC_ASSERT(std::abs(market->optimum().value - best / kMaxPrice) < 1e-11);
}

RC_GTEST_PROP(Atoms, TheBestItemsCoverTheHeaviest, ()) {
  const Valuations buyers(20);
  const int offers = any_from(1, 4);
  const double reach = any_from(1, 100) + 0.25;  // so that no two atoms are just a window apart
  // best[i] is the most that so many windows cover of the buyers from value i up.
  std::vector<double> best(buyers.values.size() + 1, 0);
  for (int offer = 0; offer < offers; ++offer) {
    const std::vector<double> fewer = best;
    for (std::size_t i = buyers.values.size(); i-- > 0;) {
      const double end = buyers.values[i] + 2 * reach;
      const auto next = std::ranges::lower_bound(buyers.values, end) - buyers.values.begin();
      best[i] = std::max(best[i + 1], buyers.share(buyers.values[i], end) + fewer[next]);
    }
  }
  const auto market = buyers.market(
      fmt::format("{{ kind = 'recommendation', epsilon = {} }}", reach), offers, 0.25);
  RC_ASSERT(std::abs(market->optimum().value - 0.75 * best[0]) < 1e-12);
}

TEST(Atoms, AWindowMayEndJustAboveOne) {
  const Scenario falling = {"{ kind = 'recommendation', epsilon = 0.1 }",
                            "{ kind = 'demand', share = '(1 - p)^2 / 2 + (p <= 0.7) / 2' }", 1};
  EXPECT_NEAR(falling.market()->optimum().value, 0.5 + (0.25 - 0.09) / 2, 1e-11);
}

TEST(UnitCost, LeavesUniformTypesAShorterRange) {
  for (const double cost : {0.1, 0.9, 0.9999}) {
    for (const int m : {1, 4}) {
      const Scenario scenario = {.buyer = "{ kind = 'posted-price' }",
                                 .types = "{ kind = 'uniform' }",
                                 .offers = m,
                                 .pricing = fmt::format("unit_cost = {}", cost)};
      EXPECT_NEAR(scenario.market()->optimum().value / std::pow(1 - cost, 2), m / (2.0 * (m + 1)),
                  1e-7);
    }
  }
}

TEST(UnitCost, NoGridBeatsTheOptimum) {
  const std::vector<std::string> curves = {
      "{ kind = 'demand', share = '1 / (1 + exp(9 * (p - 0.6)))' }",
      "{ kind = 'demand', share = 'min(1, 0.2 / p) * (p < 0.9)' }",
      "{ kind = 'lognormal', mu = -0.7, sigma = 0.5 }", varied_types()[4], varied_types()[5]};
  int count = 0;
  for (const std::string& buyer : varied_buyers()) {
    for (const std::string& types : curves) {
      const Scenario scenario = {.buyer = buyer,
                                 .types = types,
                                 .offers = 1 + ++count % 3,
                                 .pricing = fmt::format("unit_cost = {}", count % 4 * 0.23)};
      const auto market = scenario.market();
      const double on_grid = GridValues(*market, 300).best();
      EXPECT_GE(market->optimum().value, on_grid - 1e-12) << buyer << types;
      EXPECT_LE(market->optimum().value, on_grid + 0.02) << buyer << types;
    }
  }
}

}  // namespace
}  // namespace contractlab::detail
