#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include <fmt/format.h>

#include "contractlab/models/distributions/atoms.hpp"
#include "support/properties.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

std::shared_ptr<const Market> market_of(const std::string& types, double max_price) {
  return Scenario{.types = types,
                  .algorithm = "kind = 'clairvoyant'",
                  .pricing = fmt::format("max_price = {}", max_price)}
      .market();
}

struct DemandCase {
  std::string formula;  // in p, a and b
  std::function<double(double p, double a, double b)> share;
};

const std::vector<DemandCase> kDemandCases = {
    {"1 / (1 + exp((p - a) / (0.05 * b)))",
     [](double p, double a, double b) { return 1 / (1 + std::exp((p - a) / (0.05 * b))); }},
    {"exp(-sqrt(p / a) - p / b)",
     [](double p, double a, double b) { return std::exp(-std::sqrt(p / a) - p / b); }},
    {"max(0, min(1, 1 - (p - a) / b))",
     [](double p, double a, double b) { return std::clamp(1 - (p - a) / b, 0.0, 1.0); }},
    {"erfc((p - a) / (1e-4 * b)) / 2",
     [](double p, double a, double b) { return std::erfc((p - a) / (1e-4 * b)) / 2; }},
    {"(p <= a ? 0.9 : 0.4) * min(1, b / p)",
     [](double p, double a, double b) { return (p <= a ? 0.9 : 0.4) * std::min(1.0, b / p); }}};

RC_GTEST_PROP(Demand, IsItsFormulaAtEveryPrice, ()) {
  const DemandCase& curve = kDemandCases[any_from<std::size_t>(0, kDemandCases.size() - 1)];
  const double top = std::pow(10.0, 8 * any_share() - 3);
  const double a = top * any_share();
  const double b = top * (0.01 + any_share());
  const auto market =
      market_of(fmt::format("{{ kind = 'demand', share = '{}', with = {{ a = {}, b = {} }} }}",
                            curve.formula, a, b),
                top);
  const Distribution& types = market->types();
  RC_ASSERT(types.cdf(0) == 0 && types.cdf(1) == 1);
  for (int i = 0; i < 50; ++i) {
    const double near_a = a / top * (1 + (any_share() - 0.5000001) * std::pow(10.0, -(i % 9)));
    const double x = std::min(kBelowTop, i % 2 == 0 ? std::pow(any_share(), 1.01 + i % 3) : near_a);
    RC_ASSERT(std::abs(1 - types.cdf(x) - curve.share(x * top, a, b)) < 1e-9);
  }
}

TEST(Demand, KnowsItsHighestDensity) {
  const auto highest = [](const std::string& share) {
    return market_of(fmt::format("{{ kind = 'demand', share = '{}' }}", share), 100)->max_density();
  };
  EXPECT_NEAR(highest("1 / (1 + exp(0.13 * (p - 40.3)))"), 13.0 / 4, 1e-8);
  EXPECT_NEAR(highest("exp(-p / 20)"), 5, 1e-8);
  EXPECT_NEAR(highest("max(0, 1 - p / 70)"), 1 / 0.7, 1e-4);
  EXPECT_NEAR(highest("min(1, 30 / p)"), 1 / 0.3, 1e-4);
  EXPECT_EQ(highest("1"), 0);
  for (const char* share : {"1 - sqrt(p / 100)", "1 - (p / 100)^0.9", "p <= 30"}) {
    EXPECT_TRUE(std::isinf(highest(share))) << share;
  }
}

TEST(Demand, HasAnAtomOnEachStep) {
  const auto market =
      market_of("{ kind = 'demand', share = '0.2 + 0.3 * (p <= 12.3) + 0.4 * (p < 70)' }", 100);
  const std::vector<Atom> atoms = atoms_of(market->types());
  const std::vector<std::pair<double, double>> expected = {
      {0, 0.1}, {12.3, 0.3}, {70, 0.4}, {100, 0.2}};
  ASSERT_EQ(atoms.size(), expected.size());
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    EXPECT_EQ(atoms[i].type, expected[i].first / 100);
    EXPECT_NEAR(atoms[i].share, expected[i].second, 1e-15);
  }
}

// The shortfall is what makes each of them a bandwidth.
TEST(Shortfall, IsTheAreaUnderTheCdf) {
  for (const char* types :
       {"{ kind = 'demand', share = '0.8 * exp(-p / 30) * (p <= 50 ? 1 : 0.5)' }",
        "{ kind = 'lognormal', mu = 3.5, sigma = 0.7 }",
        "{ kind = 'discrete', values = [10, 25, 200], weights = [0.2, 0.7, 0.1] }"}) {
    constexpr int kSteps = 20'000;
    const auto market = market_of(types, 100);
    double area = 0;
    for (int i = 1; i <= kSteps; ++i) {
      area += market->types().cdf((i - 0.5) / kSteps) / kSteps;
      if (i % 2500 != 0) continue;
      EXPECT_NEAR(market->types().shortfall(1.0 * i / kSteps), area, 1e-9) << types;
    }
  }
}

RC_GTEST_PROP(MaxPrice, OnlyChangesTheUnits, ()) {
  const double low = 0.5 * any_share();
  const double high = low + 0.05 + 0.4 * any_share();
  const int offers = any_from(1, 2);
  const int buyer = any_from(0, 3);
  const int types = any_from(0, 5);
  const auto scaled = [&](double top) {
    const double a = low * top;
    const double b = high * top;
    const std::vector<std::string> buyers = {
        "{ kind = 'posted-price' }",
        fmt::format("{{ kind = 'recommendation', epsilon = {} }}", b / 4),
        fmt::format("{{ kind = 'spectrum', a = 2, penalty = 1, bandwidth = {{ kind = 'uniform', "
                    "low = {} }} }}",
                    a),
        "{ kind = 'data-plan', a = 3, b = 1 }"};
    const std::vector<std::string> kinds = {
        fmt::format("kind = 'uniform', low = {}, high = {}", a, b),
        fmt::format("kind = 'normal', mean = {}, sd = {}", a, b),
        fmt::format("kind = 'lognormal', mu = {}, sigma = 0.5", std::log(b)),
        fmt::format("kind = 'histogram', weights = [1, 3, 2], edges = [0, {}, {}, {}]", a, b, top),
        fmt::format("kind = 'samples', values = [{}, {}], weights = [3, 1], bins = 'none', range = "
                    "[0, {}]",
                    a, b, top),
        "kind = 'beta', alpha = 2, beta = 5"};
    return Scenario{
        .buyer = buyers[buyer],
        .types = "{ " + kinds[types] + " }",
        .offers = offers,
        .algorithm = "kind = 'clairvoyant'",
        .pricing = fmt::format("max_price = {}, unit_cost = {}", top, buyer == 1 ? low : a / 2)}
        .market();
  };
  const auto plain = scaled(1);
  const double top = std::pow(10.0, 8 * any_share() - 2);
  const auto priced = scaled(top);
  const std::vector<double> menu = {0.4 * any_share(), 0.4 + 0.6 * any_share()};
  RC_ASSERT(std::abs(priced->value(menu) - plain->value(menu)) < 1e-12);
  RC_ASSERT(std::abs(priced->cost()(1) * (buyer == 1 ? 1 : top) - 0.01) < 1e-15);
}

}  // namespace
}  // namespace contractlab::detail
