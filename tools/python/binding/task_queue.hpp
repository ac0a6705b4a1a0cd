#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <optional>
#include <thread>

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
    is_on_owner() ? work() : enqueue(std::ref(work));
  }

  bool is_on_owner() const { return std::this_thread::get_id() == owner_; }

  // The oldest task, or none if the deadline or close() comes first.
  std::optional<Task> take(std::chrono::steady_clock::time_point deadline);
  // Fails the tasks that wait, and all later ones.
  void close();

 private:
  void enqueue(std::function<void()> work);

  const std::thread::id owner_ = std::this_thread::get_id();
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Task> waiting_;
  bool is_closed_ = false;
};

}  // namespace contractlab::python
