#include "contractlab/tools/python/binding/job.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <utility>
#include <vector>

#include <tbb/global_control.h>
#include <tbb/version.h>

#include "contractlab/tools/python/binding/errors.hpp"
#include "contractlab/tools/python/binding/policy_kind.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

// A child of fork() would wait in vain for oneTBB's idle threads, or do without them.
void end_idle_threads() {
#if TBB_INTERFACE_VERSION >= 12060
  tbb::task_scheduler_handle scheduler(tbb::attach{});
  tbb::finalize(scheduler, std::nothrow);
#endif
}

}  // namespace

struct Job::Shared {
  TaskQueue tasks;
  Stop stop;

  std::mutex mutex;  // for these two
  std::vector<std::pair<std::string, bool>> notes;
  std::optional<Progress> progress;

  std::atomic<bool> is_running = false;  // these two are the job's own meanwhile
  Value value;
  std::exception_ptr failure;

  detail::Notes note_taker(bool is_warning) {
    return [this, is_warning](const std::string& text) {
      const std::scoped_lock lock(mutex);
      notes.emplace_back(text, is_warning);
    };
  }

  void perform(const Work& work, Kinds kinds) {
    try {
      value = work({std::move(kinds), &stop, note_taker(false), note_taker(true),
                    [this](const Progress& now) {
                      const std::scoped_lock lock(mutex);
                      progress = now;
                    }});
    } catch (...) {
      failure = std::current_exception();
    }
    end_idle_threads();
    is_running = false;
    tasks.close();
  }
};

Job::Job(py::list policies)
    : policies_(std::move(policies)),
      shared_(std::make_shared<Shared>()),
      kinds_(kinds_with(policies_, failures_, {shared_, &shared_->tasks})) {}

PolicyHandle Job::handle_for(const py::object& callable) {
  callables_.append(callable);
  return {{shared_, &shared_->tasks}, callable, failures_, {}};
}

Job::~Job() {
  if (thread_.joinable()) thread_.detach();
}

void Job::start(Work work) {
  shared_->is_running = true;
  try {
    thread_ = std::thread(&Shared::perform, shared_, std::move(work), std::move(kinds_));
  } catch (...) {
    shared_->is_running = false;
    throw;
  }
}

bool Job::run_tasks(double seconds) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline =
      Clock::now() + std::chrono::ceil<Clock::duration>(std::chrono::duration<double>(seconds));
  const auto take = [&] {
    const WithoutGil released;
    return shared_->tasks.take(deadline);
  };
  for (const std::size_t failed = failures_.size();
       failures_.size() == failed && Clock::now() < deadline;) {
    auto task = take();
    if (!task) break;
    (*task)();
  }
  return has_ended();
}

void Job::stop() {
  shared_->stop.request(SIGINT);
  shared_->tasks.close();
}

bool Job::has_ended() const { return !shared_->is_running; }

py::list Job::take_notes() {
  std::unique_lock lock(shared_->mutex);
  const auto notes = std::exchange(shared_->notes, {});
  lock.unlock();
  py::list taken;
  for (const auto& [text, is_warning] : notes) {
    taken.append(py::make_tuple(from_message(text), is_warning));
  }
  return taken;
}

std::optional<Progress> Job::progress() const {
  const std::scoped_lock lock(shared_->mutex);
  return shared_->progress;
}

Job::Value Job::result() {
  thread_.join();
  if (shared_->failure) raise_in_python(shared_->failure);
  return shared_->value;
}

// Handlers run last first, so this comes before every destructor. The journal is always whole.
void guard_exit() {
  on_exit(
      [](int status, void* /*unused*/) {
        std::fflush(nullptr);
        std::_Exit(status);
      },
      nullptr);
}

}  // namespace contractlab::python
