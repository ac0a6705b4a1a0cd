#include "contractlab/tools/python/binding/task_queue.hpp"

#include <utility>

namespace contractlab::python {

std::optional<TaskQueue::Task> TaskQueue::take(std::chrono::steady_clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  changed_.wait_until(lock, deadline, [&] { return is_closed_ || !waiting_.empty(); });
  if (waiting_.empty()) return {};
  Task task = std::move(waiting_.front());
  waiting_.pop_front();
  return task;
}

void TaskQueue::close() {
  const std::scoped_lock lock(mutex_);
  is_closed_ = true;
  waiting_.clear();
  changed_.notify_one();
}

// A task that is dropped leaves an exception in its future.
void TaskQueue::enqueue(std::function<void()> work) {
  std::future<void> done;
  {
    Task task(std::move(work));
    done = task.get_future();
    const std::scoped_lock lock(mutex_);
    if (!is_closed_) waiting_.push_back(std::move(task));
  }
  changed_.notify_one();
  done.get();
}

}  // namespace contractlab::python
