#pragma once

// What we use of oneTBB, on std::thread, for the build with ThreadSanitizer. That cannot see into
// the real library, and so would take every hand-over there for a race.

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

namespace tbb {
namespace plain {

inline thread_local int arena_threads = 2;

// Rethrows a failure once all have ended.
inline void on_threads(std::size_t most, const std::function<void()>& work) {
  std::vector<std::future<void>> threads(std::min<std::size_t>(most, arena_threads));
  for (auto& thread : threads) thread = std::async(std::launch::async, work);
  for (auto& thread : threads) thread.get();
}

}  // namespace plain

struct global_control {
  enum parameter { max_allowed_parallelism };
  global_control(parameter /*name*/, std::size_t /*value*/) {}
};

struct task_arena {
  explicit task_arena(int count) : threads(count) {}
  void execute(const std::function<void()>& work) const {
    plain::arena_threads = threads;
    work();
  }
  int threads;
};

template <typename T>
class enumerable_thread_specific {
 public:
  explicit enumerable_thread_specific(std::function<T()> make) : make_(std::move(make)) {}

  T& local() {
    // A lock on every call would order the threads, and hide their races.
    thread_local std::pair<std::size_t, T*> last = {};
    if (last.first != id_) {
      const std::scoped_lock lock(mutex_);
      values_.emplace_back(new T(make_()));  // NOLINT(modernize-make-unique): T may not move
      last = {id_, values_.back().get()};
    }
    return *last.second;
  }

  void clear() {
    values_.clear();
    id_ = ++made_;
  }

 private:
  static inline std::atomic<std::size_t> made_ = 0;
  std::size_t id_ = ++made_;
  std::mutex mutex_;
  std::function<T()> make_;
  std::vector<std::unique_ptr<T>> values_;
};

template <typename Index, typename Body>
void parallel_for(Index first, Index past, const Body& body) {
  std::atomic<Index> next = first;
  const auto take = [&] { return next.fetch_add(1, std::memory_order_relaxed); };
  plain::on_threads(past - first, [&] {
    for (Index i = take(); i < past; i = take()) body(i);
  });
}

enum class filter_mode { parallel, serial_in_order };

struct flow_control {
  void stop() { stopped = true; }
  bool stopped = false;
};

namespace plain {

using Item = std::shared_ptr<void>;

struct Stage {
  filter_mode mode;
  std::function<Item(const Item&, flow_control&)> apply;
};

struct Stages {
  std::vector<Stage> all;

  Stages operator&(const Stages& later) const {
    Stages joined = *this;
    joined.all.insert(joined.all.end(), later.all.begin(), later.all.end());
    return joined;
  }
};

// Lets items through a serial stage one at a time, in order.
struct Turnstile {
  std::mutex mutex;
  std::condition_variable moved;
  std::size_t turn = 0;
};

}  // namespace plain

template <typename In, typename Out, typename Body>
plain::Stages make_filter(filter_mode mode, Body body) {
  const auto apply = [body]([[maybe_unused]] const plain::Item& item,
                            [[maybe_unused]] flow_control& flow) -> plain::Item {
    if constexpr (std::is_void_v<In>) {
      return std::make_shared<Out>(body(flow));
    } else if constexpr (std::is_void_v<Out>) {
      body(std::move(*static_cast<In*>(item.get())));
      return nullptr;
    } else {
      return std::make_shared<Out>(body(std::move(*static_cast<In*>(item.get()))));
    }
  };
  return {{{mode, apply}}};
}

// Each thread takes an item through every stage. The first stage must be serial.
inline void parallel_pipeline(std::size_t tokens, const plain::Stages& stages) {
  std::vector<plain::Turnstile> gates(stages.all.size());
  flow_control flow;
  std::atomic<bool> failed = false;
  plain::on_threads(tokens, [&] {
    std::exception_ptr failure;
    plain::Item item;
    const auto apply = [&](std::size_t stage) {
      try {
        if (!failed.load(std::memory_order_relaxed)) item = stages.all[stage].apply(item, flow);
      } catch (...) {
        failure = std::current_exception();
        failed.store(true, std::memory_order_relaxed);
      }
    };
    for (;;) {
      std::unique_lock input(gates[0].mutex);
      if (!flow.stopped) apply(0);
      if (flow.stopped || failed.load(std::memory_order_relaxed)) break;
      const std::size_t ticket = gates[0].turn++;
      input.unlock();
      for (std::size_t stage = 1; stage < gates.size(); ++stage) {
        if (stages.all[stage].mode == filter_mode::parallel) {
          apply(stage);
          continue;
        }
        plain::Turnstile& gate = gates[stage];
        std::unique_lock lock(gate.mutex);
        gate.moved.wait(lock, [&] { return gate.turn == ticket; });
        apply(stage);
        ++gate.turn;
        gate.moved.notify_all();
      }
    }
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace tbb
