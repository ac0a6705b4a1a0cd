// Whole runs on several threads and ranks. CI also runs this file under ThreadSanitizer.

#include <algorithm>
#include <atomic>
#include <csignal>
#include <deque>
#include <fstream>
#include <future>
#include <mutex>
#include <thread>

#include <gtest/gtest.h>
#include <sys/resource.h>

#include "contractlab/results/service/merge.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/tools/service.hpp"
#include "support/studies.hpp"

// HDF5 does not free a file that it failed to close.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" const char* __lsan_default_suppressions() { return "leak:libhdf5"; }

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* kMarket = R"(
[market]
offers = 3
buyer = { kind = "data-plan", a = 3, b = 1 }
types = { kind = "beta", alpha = 2, beta = 5 }
)";
constexpr const char* kVaried = R"(
trajectories = 24
horizons = [100, 300]
algorithm = [{ kind = "tlvo" }, { kind = "tlfo" }, { kind = "ucb" }, { kind = "hoo" }]
)";
// The first series never ends, and takes one thread.
constexpr const char* kEndless = R"(
trajectories = 1
engine = "step"
horizons = [100, 1e15]
algorithm = [{ kind = "tlfo", grid = 4 }]
)";

// Ranks as threads of this process.
class LocalNetwork final : public Network {
 public:
  struct Mailbox {
    std::mutex mutex;
    std::deque<Message> messages;
  };
  LocalNetwork(std::span<Mailbox> all, int rank) : all_(all), rank_(rank) {}

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(all_.size()); }
  int threads() const override { return 2; }
  void send(const Message& message) override {
    const std::scoped_lock lock(all_[message.rank].mutex);
    all_[message.rank].messages.push_back({rank_, message.tag, message.bytes});
  }
  std::optional<Message> poll(int rank, int tag) override {
    const std::scoped_lock lock(all_[rank_].mutex);
    std::deque<Message>& messages = all_[rank_].messages;
    const auto found = std::ranges::find_if(messages, [&](const Message& message) {
      return (rank == kAny || rank == message.rank) && (tag == kAny || tag == message.tag);
    });
    if (found == messages.end()) return {};
    Message message = std::move(*found);
    messages.erase(found);
    return message;
  }

 private:
  std::span<Mailbox> all_;
  int rank_;
};

class Threads : public testing::Test {
 protected:
  fs::path study(const std::string& keys) const {
    std::ofstream(folder_ / "study.toml") << keys << kMarket;
    return folder_ / "study.toml";
  }

  std::vector<std::vector<double>> means() const {
    std::vector<std::vector<double>> all;
    for (const SeriesResult& series : read_results(options_.output)) all.push_back(series.mean);
    return all;
  }

  std::vector<std::vector<double>> means_on_one_thread(const fs::path& path) const {
    run_study(path, {.output = options_.output, .threads = 1, .force = true});
    return means();
  }

  RunOutcome run_on_three_ranks(const fs::path& path, const RunRequest& request) const {
    std::array<LocalNetwork::Mailbox, 3> mailboxes;
    const auto other_rank = [&](int rank) {
      LocalNetwork network(mailboxes, rank);
      Stop stop;
      run_as_other_rank(network, "study", {{.threads = 2, .stop = &stop}}, builtin_kinds());
    };
    const std::array others = {std::async(std::launch::async, other_rank, 1),
                               std::async(std::launch::async, other_rank, 2)};
    LocalNetwork network(mailboxes, 0);
    Coordinator coordinator(network);
    return run(open_study(path), request, builtin_kinds(), &coordinator);
  }

  fs::path folder_ = scratch_folder();
  RunOptions options_ = {.output = folder_ / "out.h5", .threads = 4, .force = true};
};

TEST_F(Threads, GiveTheBitsOfOneWithEveryEngine) {
  for (const std::string engine : {"auto", "step", "probe"}) {
    const fs::path path = study(engine == "probe" ? R"(engine = "probe"
        trajectories = 24
        horizons = [1e4]
        algorithm = [{ kind = "tlvo" }, { kind = "tlfo" }])"
                                                  : "engine = '" + engine + "'" + kVaried);
    ASSERT_TRUE(
        run(open_study(path), {.options = options_, .profile = true}, builtin_kinds()).finished);
    const auto found = means();
    EXPECT_EQ(found, means_on_one_thread(path)) << engine;
  }
}

TEST_F(Threads, OfSeveralRanksOrShardsGiveThemToo) {
  const fs::path path = study(kVaried);
  const auto expected = means_on_one_thread(path);
  ASSERT_TRUE(run_on_three_ranks(path, {options_}).finished);
  EXPECT_EQ(means(), expected);

  const std::vector<fs::path> shards = {folder_ / "0.h5", folder_ / "1.h5"};
  for (const Count index : {0, 1}) {
    run(open_study(path), {{shards[index], 3}, Shard{index, 2}}, builtin_kinds());
  }
  merge(shards, options_, builtin_kinds());
  EXPECT_EQ(means(), expected);
}

TEST_F(Threads, StopWhenTheProgressCallbackAsks) {
  Stop stop;
  options_.stop = &stop;
  options_.on_progress = [&](const Progress& now) {
    if (now.done > 0) stop.request(SIGINT);
  };
  const RunOutcome outcome = run_on_three_ranks(study(kEndless), {options_});
  EXPECT_EQ(outcome.stop_reason, SIGINT);
  EXPECT_EQ(outcome.newly_saved, 1);
}

TEST_F(Threads, PassOnWhatACallbackThrowsAndKeepTheWork) {
  struct Mine {};
  const fs::path path = study(kEndless);
  options_.on_progress = [](const Progress& now) {
    if (now.done > 0) throw Mine();
  };
  EXPECT_THROW(run_study(path, options_), Mine);
  EXPECT_THROW(run_on_three_ranks(path, {options_}), Mine);

  options_.on_note = [](const std::string& note) {
    if (note.starts_with("resuming with 1 ")) throw std::domain_error(note);
  };
  EXPECT_THROW(run_study(path, options_), std::domain_error);
  EXPECT_THROW(run_on_three_ranks(path, {options_}), std::domain_error);
}

TEST_F(Threads, RunAgainAfterTheDiskWasFull) {
  const fs::path path = study(kVaried);
  options_.trajectories = 2;
  run_study(path, options_);
  const auto expected = means();
  const rlim_t size = fs::file_size(options_.output);
  rlimit usual = {};
  getrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const rlim_t room : {size / 8, size / 2, size - 100}) {
    const rlimit tight = {room, usual.rlim_max};
    setrlimit(RLIMIT_FSIZE, &tight);
    EXPECT_THROW(run_study(path, options_), std::system_error);
    setrlimit(RLIMIT_FSIZE, &usual);
    ASSERT_TRUE(run_study(path, options_));
    EXPECT_EQ(means(), expected);
  }
}

// Relaxed atomics put two writes in a sure order, without making one happen before the other.
struct PlantedRace {
  std::atomic<int> arrived = 0;
  std::atomic<int> written = 0;
  Count shared = 0;

  void wait_for(int writes) const {
    const Stopwatch watch;  // only so that a run on one thread cannot hang
    while (written.load(std::memory_order_relaxed) < writes && watch.seconds() < 30) {
      std::this_thread::yield();
    }
  }
};

struct RacyPolicy final : Policy {
  RacyPolicy(const Shop& shop, RandomStream /*random*/, PlantedRace* planted)
      : menu(shop.menu({0.5})), race(planted) {}
  Offer offer(Count /*t*/) override {
    race->wait_for(race->arrived.fetch_add(1, std::memory_order_relaxed));
    ++race->shared;
    race->written.fetch_add(1, std::memory_order_relaxed);
    race->wait_for(2);
    return {menu, Phase::kExploit, false, true};
  }
  void observe(const Outcome& /*outcome*/) override {}
  Menu menu;
  PlantedRace* race;
};

// ThreadSanitizer must complain of this one, or its silence about the others means nothing.
TEST_F(Threads, DISABLED_PlantedRace) {
  PlantedRace race;
  Kinds kinds = builtin_kinds();
  kinds.algorithms.add(
      {"racy", "", {}, [&](const Parameters&) { return algorithm_of<RacyPolicy>(&race); }});
  run_study(study("trajectories = 16\nhorizons = [1e5]\nalgorithm = [{ kind = 'racy' }]"), options_,
            kinds);
}

}  // namespace
}  // namespace contractlab::detail
