#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <variant>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/engine/progress.hpp"
#include "contractlab/engine/stop.hpp"
#include "contractlab/models/settings/notes.hpp"
#include "contractlab/tools/python/binding/python_policy.hpp"

namespace contractlab::python {

// One call of the service layer, on a thread of its own. The Python thread that started it plays
// its policies, and can leave at any moment, even while the call cannot be stopped.
class Job {
 public:
  struct Context {
    Kinds kinds;
    Stop* stop;
    detail::Notes on_note, on_warning;
    std::function<void(const Progress&)> on_progress;
  };
  using Value = std::variant<int, std::string>;
  using Work = std::function<Value(const Context&)>;  // it must hold no Python object

  explicit Job(py::list policies);
  Job(const Job&) = delete;
  ~Job();

  // By which the work can call this on Python's thread, as it does a policy.
  PolicyHandle handle_for(const py::object& callable);
  void start(Work work);
  // Runs tasks for about this long, or until a policy fails. Returns whether the job has ended.
  bool run_tasks(double seconds);
  // No policy is played after this.
  void stop();
  bool has_ended() const;

  // The policies' exceptions.
  const py::list& failures() const { return failures_; }
  // (text, is a warning) for each note since the last call.
  py::list take_notes();
  std::optional<Progress> progress() const;
  // Of a job that has ended. It raises what the work threw.
  Value result();

 private:
  struct Shared;

  py::list policies_;
  py::list callables_;
  py::list failures_;
  std::shared_ptr<Shared> shared_;
  Kinds kinds_;
  std::thread thread_;
};

// Has exit() skip the destructors of static objects, which a job that is still running may be
// using.
void guard_exit();

}  // namespace contractlab::python
