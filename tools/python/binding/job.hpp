#pragma once

// One call of the service layer, on a thread of its own. The Python thread that started it plays
// its policies, and can leave at any moment, even while the call cannot be stopped.

#include <atomic>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <tuple>
#include <variant>
#include <vector>

#include "contractlab/engine/stop.hpp"
#include "contractlab/models/settings/notes.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/tools/python/binding/python_policy.hpp"

namespace contractlab::python {

// What the two threads share. It holds no Python object, since it may outlive its job.
struct Context {
  Kinds kinds;
  Stop stop;
  std::atomic<bool> has_ended = false;

  std::mutex mutex;                                 // for these two
  std::vector<std::pair<std::string, bool>> notes;  // and whether each is a warning
  std::optional<std::tuple<Count, Count, double>> progress;

  detail::Notes note_taker(bool is_warning);
  std::function<void(const Progress&)> progress_taker();
};

class Job : public Policies {
 public:
  using Trace = std::pair<std::map<Count, std::vector<double>>, std::string>;
  using Value = std::variant<int, std::string, Trace>;

  explicit Job(py::list policies);
  Job(const Job&) = delete;
  ~Job();

  // The work must hold no Python object.
  void start(std::function<Value(Context&)> work, bool takes_signals = false);
  // Runs tasks for about this long, or until a policy fails. Returns whether the job has ended.
  bool run_tasks(double seconds);
  // No policy is played after this.
  void stop();
  bool has_ended() const { return !thread_.joinable() || context_->has_ended; }
  // The notes since the last call, and the progress.
  py::tuple news();
  // Of a job that has ended. It throws what the work threw.
  Value result();

 private:
  std::shared_ptr<Context> context_ = std::make_shared<Context>();
  std::future<Value> outcome_;
  std::thread thread_;
};

// Has an executor's workers play a run. The handle's callable gets a _core.Work, and returns when
// that is done or stopped.
decltype(detail::RunRequest::play_remotely) playing_through(const PolicyHandle& distribute);
void bind_remote_work(const py::module_& module);

}  // namespace contractlab::python
