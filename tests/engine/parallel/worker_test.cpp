#include <atomic>
#include <cmath>

#include <gmock/gmock.h>

#include "contractlab/engine/parallel/dispatcher.hpp"
#include "contractlab/engine/study/study_file.hpp"

namespace contractlab::detail {
namespace {

std::atomic<int> made = 0;
std::atomic<int> alive = 0;
std::atomic<int> most_alive = 0;

struct Power final : Distribution {
  explicit Power(double chosen) : power(chosen) {
    ++made;
    most_alive = std::max<int>(most_alive, ++alive);
  }
  Power(const Power&) = delete;
  ~Power() override { --alive; }
  double cdf(double x) const override { return std::pow(x, power); }
  double density(double x) const override { return power * std::pow(x, power - 1); }
  double max_density() const override { return power; }
  double power;
};

struct Failing final : Policy {
  Failing(const Shop& shop, RandomStream /*random*/, const std::shared_ptr<int>& started)
      : menu(shop.menu({0.5})) {
    // Trajectory 0 is played twice, to see that it repeats.
    if (++*started == 9) throw std::logic_error("out of ideas");
  }
  Offer offer(Count /*t*/) override { return {menu}; }
  void observe(const Outcome& /*outcome*/) override {}
  Menu menu;
};

Study own_study(const std::string& keys) {
  Kinds kinds = builtin_kinds();
  kinds.distributions.add(
      {"power", "", {"power"}, [](const Parameters& table, const auto& /*all*/) {
         return std::make_shared<Power>(table.number("power", {1, 9}));
       }});
  kinds.algorithms.add({"failing", "", {}, [](const Parameters& /*table*/) {
                          return algorithm_of<Failing>(std::make_shared<int>(0));
                        }});
  const std::string market = R"(
      [market]
      offers = 1
      buyer = { kind = "data-plan", a = 3, b = 1 }
      types = { kind = "power", power = { between = [1, 3] } })";
  return read_study(study_from_text({keys + market}, "study"), kinds);
}

void simulate_all(const Study& study, Count& finished) {
  std::vector<BlockRange> all;
  for (std::size_t task = 0; task < study.tasks().size(); ++task) {
    all.push_back({task, 0, study.trajectories});
  }
  Dispatcher dispatcher(study, all, 0, [&](const Block& block) { finished += block.range.count; });
  Stop stop;
  simulate_blocks(study, dispatcher, 1, false, stop);
}

TEST(Worker, MakesEachInstanceOfAUsersKindOnceAndThenForgetsIt) {
  const Study study = own_study(R"(
      trajectories = 600
      repeats = 2
      horizons = [10, 100, 1000]
      algorithm = [{ kind = "tlvo" }, { kind = "clairvoyant" }])");
  made = most_alive = 0;
  Count finished = 0;
  simulate_all(study, finished);
  EXPECT_EQ(finished, 600 * 3 * 2);
  EXPECT_EQ(made, 299);  // the study holds the first
  EXPECT_LT(most_alive, 70);
}

TEST(Worker, NamesTheTrajectoryThatFailedAndHandsInThoseBefore) {
  const Study study =
      own_study("horizons = [10]\nalgorithm = [{ kind = 'failing', name = 'mine' }]");
  Count finished = 0;
  EXPECT_THAT([&] { simulate_all(study, finished); },
              testing::ThrowsMessage<TrajectoryError>(
                  "series 'mine', horizon 10, trajectory 7: out of ideas"));
  EXPECT_EQ(finished, 7);
}

}  // namespace
}  // namespace contractlab::detail
