#include "contractlab/engine/environment/environment.hpp"

#include <gmock/gmock.h>

#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

TEST(MenuValues, HaveTheBitsOfTheMarket) {
  for (std::size_t i = 0; i < varied_buyers().size(); ++i) {
    const auto market = Scenario{varied_buyers()[i], varied_types()[i % 6]}.market();
    MenuValues values(*market);
    MenuValue menu;
    for (Bundle bundle; advance(bundle, 19, 3);) {
      const std::vector<double> contracts = grid_contracts(bundle, 18);  // up to the contract 1
      values.evaluate(contracts, menu);
      ASSERT_EQ(menu.value, market->value(contracts));
      const std::vector<Interval> regions = market->buyer().regions(contracts);
      for (std::size_t k = 0; k < regions.size(); ++k) {
        ASSERT_EQ(menu.items[k].quantiles.low, market->types().cdf(regions[k].low));
        ASSERT_EQ(menu.items[k].quantiles.high, market->types().cdf(regions[k].high));
      }
    }
  }
}

TEST(Memo, ComputesEachValueOnceUntilItIsFull) {
  Memo<2, double> memo;
  int computed = 0;
  const auto ask = [&](int size) {
    for (double x = 0; x < size; ++x) {
      for (double y = 0; y < size; ++y) {
        ASSERT_EQ(memo.get({x, y}, [&] { return ++computed, 1000 * x + y; }), 1000 * x + y);
      }
    }
  };
  ask(100);
  ask(100);
  EXPECT_EQ(computed, 100 * 100);
  ask(500);
}

// Offers what it is given, whoever made it.
struct Borrower final : Policy {
  Borrower(const Shop& its_shop, RandomStream /*random*/,
           std::function<Menu(const Shop&, Count)> menus, std::vector<NamedMeasure> measures)
      : shop(its_shop), source(std::move(menus)), own(std::move(measures)) {}

  Offer offer(Count t) override { return {menu.emplace(source(shop, t))}; }
  void observe(const Outcome& /*outcome*/) override {}
  std::vector<NamedMeasure> own_measures() override { return own; }

  const Shop& shop;
  std::function<Menu(const Shop&, Count)> source;
  std::vector<NamedMeasure> own;
  std::optional<Menu> menu;
};

Menu half(const Shop& shop, Count /*t*/) { return shop.menu({0.5}); }

Record played(const std::function<Menu(const Shop&, Count)>& source,
              const std::vector<NamedMeasure>& own = {}) {
  Study study = Scenario{.algorithm = "kind = 'ucb'", .horizon = 100}.study();
  study.series[0].algorithm = algorithm_of<Borrower>(source, own);
  return *study.prepare({})()->play(0, Stop(), nullptr);
}

double measure_of(const Record& record, const std::string& name) {
  const auto found = std::ranges::find(record.measures(), name, &NamedMeasure::name);
  return found == record.measures().end() ? NAN : found->value;
}

auto is_refused(const std::string& cause) {
  return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause));
}

TEST(Environment, RefusesAPerBuyerMenuThatItsShopDidNotMake) {
  const Shop other(Scenario().market(), 10);
  const auto foreign = [&](const Shop& shop, Count t) { return half(t < 8 ? shop : other, t); };
  EXPECT_THAT([&] { played(foreign); }, is_refused("after 7 buyers was moved from, or made by"));

  const auto moved_from = [](const Shop& shop, Count t) {
    Menu menu = half(shop, t);
    const Menu taken = std::move(menu);
    return menu;  // NOLINT(bugprone-use-after-move): this is the mistake
  };
  EXPECT_THAT([&] { played(moved_from); }, is_refused("after 0 buyers was moved from"));
}

TEST(Environment, CountsChangesOfContractsAndNotOfObjects) {
  const Record record = played([](const Shop& shop, Count t) {
    return t / 10 % 2 == 0 ? shop.menu({0.5}) : shop.menu({0.5, 0.7});
  });
  EXPECT_EQ(measure_of(record, "menu_changes"), 10);
  EXPECT_EQ(measure_of(record, "most_offers"), 2);
}

TEST(Environment, KeepsTheFavouriteAndTheReadingsOfALoopThatTheHorizonEnds) {
  Study study = Scenario{.algorithm = "kind = 'ucb'", .horizon = 100, .checkpoints = 2}.study();
  study.series[0].algorithm = algorithm_of([](LiveShop& shop, RandomStream /*random*/) {
    shop.favour({0.3, 0.4});
    while (shop.is_open()) {
      shop.post(0.9, 1);
      shop.record("served", static_cast<double>(shop.served()));
    }
  });
  const Record record = *study.prepare({})()->play(0, Stop(), nullptr);
  EXPECT_THAT(record.favourite(), testing::ElementsAre(0.3, 0.4, testing::IsNan()));
  const std::vector<Count> times = study.setup({}).checkpoint_times();
  for (std::size_t i = 0; i < times.size(); ++i) {
    EXPECT_EQ(record.readings.at({"served", i}), times[i]);
  }
}

TEST(Environment, TakesAPolicysOwnMeasuresUnlessTheyAreBad) {
  EXPECT_EQ(measure_of(played(half, {{"arms_left", 7}}), "arms_left"), 7);
  for (const char* name : {"", "a b", "_mine", "x\ny", "=1"}) {
    EXPECT_THAT([&] { played(half, {{name, 1}}); }, is_refused("needs a name"));
  }
  EXPECT_THAT([] { played(half, {{"share_of_best", 1}}); }, is_refused("taken already"));
  EXPECT_THAT([] { played(half, {{"x", INFINITY}}); }, is_refused("infinite"));
}

}  // namespace
}  // namespace contractlab::detail
