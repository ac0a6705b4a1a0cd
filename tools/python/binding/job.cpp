#include "contractlab/tools/python/binding/job.hpp"

#include <chrono>
#include <csignal>
#include <utility>

#include <pthread.h>
#include <pybind11/stl.h>
#include <tbb/global_control.h>
#include <tbb/version.h>

#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

// For this thread and all that it starts. Python overlooks a signal that another thread took until
// it next gives up the GIL, which a busy policy never does.
void leave_signals_to_python() {
  sigset_t blocked;
  sigemptyset(&blocked);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2}) {
    sigaddset(&blocked, number);
  }
  pthread_sigmask(SIG_BLOCK, &blocked, nullptr);
}

// A child of fork() would wait in vain for oneTBB's idle threads, or do without them.
void end_idle_threads() {
#if TBB_INTERFACE_VERSION >= 12060
  tbb::task_scheduler_handle scheduler(tbb::attach{});
  tbb::finalize(scheduler, std::nothrow);
#endif
}

}  // namespace

detail::Notes Context::note_taker(bool is_warning) {
  return [this, is_warning](const std::string& text) {
    const std::scoped_lock lock(mutex);
    notes.emplace_back(text, is_warning);
  };
}

std::function<void(const Progress&)> Context::progress_taker() {
  return [this](const Progress& now) {
    const std::scoped_lock lock(mutex);
    progress = {now.done, now.total, now.share};
  };
}

Job::Job(py::list policies) : Policies{std::move(policies)} { context_->kinds = all_kinds(); }

Job::~Job() {
  if (thread_.joinable()) thread_.detach();
}

void Job::start(std::function<Value(Context&)> work, bool takes_signals) {
  std::packaged_task<Value(Context&)> task(std::move(work));
  outcome_ = task.get_future();
  thread_ = std::thread(
      [context = context_, queue = tasks, task = std::move(task), takes_signals]() mutable {
        if (!takes_signals) leave_signals_to_python();
        task(*context);
        end_idle_threads();
        context->has_ended = true;
        queue->close();
      });
}

bool Job::run_tasks(double seconds) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline =
      Clock::now() + std::chrono::ceil<Clock::duration>(std::chrono::duration<double>(seconds));
  const auto take = [&] {
    const WithoutGil released;
    return tasks->take(deadline);
  };
  for (const std::size_t failed = failures.size();
       failures.size() == failed && Clock::now() < deadline;) {
    auto task = take();
    if (!task) break;
    (*task)();
  }
  return has_ended();
}

void Job::stop() {
  context_->stop.request(SIGINT);
  tasks->close();
}

py::tuple Job::news() {
  std::unique_lock lock(context_->mutex);
  const auto notes = std::exchange(context_->notes, {});
  const auto progress = context_->progress;
  lock.unlock();
  py::list taken;
  for (const auto& [text, is_warning] : notes) {
    taken.append(py::make_tuple(from_message(text), is_warning));
  }
  return py::make_tuple(taken, progress);
}

Job::Value Job::result() {
  thread_.join();
  return outcome_.get();
}

}  // namespace contractlab::python
