#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

namespace contractlab::python {

// Work that the library's threads hand to the Python thread that started them. They never take the
// GIL themselves. So they cannot fight over it, and Ctrl-C and debuggers reach a policy as they do
// any other code.
class TaskQueue {
 public:
  using Task = std::packaged_task<void()>;

  // Has the thread that made this object do the work, and throws what that throws.
  template <typename Work>
  void run(Work&& work) {
    if (std::this_thread::get_id() == owner_) return work();
    std::future<void> done = enqueue(Task(std::ref(work)));
    done.get();
  }

  // The oldest task, or none if the deadline or close() comes first.
  std::optional<Task> take(std::chrono::steady_clock::time_point deadline) {
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, deadline, [&] { return is_closed_ || !waiting_.empty(); });
    if (waiting_.empty()) return {};
    Task task = std::move(waiting_.front());
    waiting_.pop_front();
    return task;
  }

  // Fails the tasks that wait, and all later ones.
  void close() {
    const std::scoped_lock lock(mutex_);
    is_closed_ = true;
    waiting_.clear();
    changed_.notify_one();
  }

 private:
  // A task that is dropped leaves an exception in its future.
  std::future<void> enqueue(Task task) {
    std::future<void> done = task.get_future();
    if (const std::scoped_lock lock(mutex_); !is_closed_) waiting_.push_back(std::move(task));
    changed_.notify_one();
    return done;
  }

  const std::thread::id owner_ = std::this_thread::get_id();
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Task> waiting_;
  bool is_closed_ = false;
};

}  // namespace contractlab::python
