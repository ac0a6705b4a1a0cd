#include "contractlab/engine/parallel/worker.hpp"

#include <atomic>
#include <cmath>
#include <map>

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

TEST(Dispatcher, CountsCompilingOnceInTheTimeLeft) {
  const Study study = own_study(R"(
      trajectories = 101
      horizons = [10]
      algorithm = [{ kind = "tlvo" }])");
  Dispatcher dispatcher(study, {{0, 0, 101}}, 101, [](const Block& /*block*/) {});
  dispatcher.give({dispatcher.take().at(0),
                   {.trajectories = 1, .simulation_seconds = 25, .compiling_seconds = 24},
                   {}});
  EXPECT_DOUBLE_EQ(dispatcher.progress().share, 25.0 / 125);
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

struct KeptBlocks final : WorkSource {
  std::vector<BlockRange> take() override { return {}; }
  void give(Block block) override { blocks[block.range.task] = std::move(block); }

  std::map<std::size_t, Block> blocks;
};

void simulate_at_once(const Study& study, const std::vector<BlockRange>& ranges, KeptBlocks& kept) {
  PreparedTasks tasks(study);
  const Stop stop;
  Worker(study, tasks, false, stop, nullptr).simulate(ranges, kept);
}

TEST(Worker, HandsInEveryOpenBlockWhenOneSellerFails) {
  const Study study = own_study(
      "horizons = [10]\nalgorithm = [{ kind = 'tlvo' }, { kind = 'failing' }, { kind = 'commit' "
      "}]");
  KeptBlocks kept;
  EXPECT_THROW(simulate_at_once(study, {{0, 0, 20}, {1, 0, 20}, {2, 0, 20}}, kept),
               TrajectoryError);
  EXPECT_EQ(kept.blocks[0].range.count, 9);
  EXPECT_EQ(kept.blocks[1].range.count, 8);
  EXPECT_EQ(kept.blocks[2].range.count, 8);
}

TEST(Worker, GivesSellersWhoTakeTurnsTheBitsThatEachHasAlone) {
  const std::string text = R"(
      horizons = [1e6]
      algorithm = [{ kind = "tlvo" }, { kind = "tlfo" },
                   { kind = "tlfo", name = "a", estimator = "interpolated" },
                   { kind = "tlvo", name = "b", grid = 9 },
                   { kind = "tlvo", name = "c", grid = 9, restart = 300000 }]
      [market]
      offers = 3
      buyer = { kind = "data-plan", a = { between = [1, 4] }, b = 1 }
      types = { kind = "beta", alpha = { between = [1, 3] }, beta = 4 }
      )";
  for (const char* changes : {"", "changes = [{ at = 0.5, types = { kind = 'uniform' } }]"}) {
    const Study study = read_study(study_from_text({text + changes}, "study"), builtin_kinds());
    const std::vector<BlockRange> ranges = {{0, 0, 6}, {1, 0, 6}, {2, 0, 4}, {3, 1, 5}, {4, 0, 6}};
    KeptBlocks together;
    simulate_at_once(study, ranges, together);
    for (const BlockRange range : ranges) {
      KeptBlocks alone;
      simulate_at_once(study, {range}, alone);
      EXPECT_EQ(together.blocks.at(range.task).bytes, alone.blocks.at(range.task).bytes);
    }
  }
}

}  // namespace
}  // namespace contractlab::detail
