#pragma once

// What the interpreted and the compiled policies share.

#include <cmath>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/algorithms/policy.hpp"
#include "contractlab/models/settings/setting.hpp"
#include "contractlab/tools/python/binding/calls.hpp"
#include "contractlab/tools/python/binding/task_queue.hpp"

namespace contractlab::python {

// Stands for a policy's exception on its way through the library, which can hold no Python object.
class PolicyError : public std::runtime_error {
 public:
  PolicyError(const std::string& type, std::size_t position)
      : std::runtime_error("its policy raised " + type), position_(position) {}
  std::size_t position() const { return position_; }  // among the failures

 private:
  std::size_t position_;
};

// The way to one policy in Python. It owns no Python object, so any thread may drop it.
struct PolicyHandle {
  std::shared_ptr<TaskQueue> tasks;
  py::handle object;    // a contractlab.policies._kinds.Kind, or another callable of a job's
  py::handle failures;  // the list that takes its exceptions
  std::shared_ptr<const std::string> source_code = {};

  // Has Python's thread do the work, with the GIL.
  template <typename Work>
  void in_python(Work work) const {
    tasks->run([&] {
      const WithGil held;
      try {
        work();
      } catch (const py::error_already_set& error) {
        if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
        auto list = py::reinterpret_borrow<py::list>(failures);
        list.append(error.value());
        throw PolicyError(Py_TYPE(error.value().ptr())->tp_name, list.size() - 1);
      }
    });
  }
};

// The Python objects behind some handles. They must live for as long as any task is done.
struct Policies {
  py::list kinds;  // of contractlab.policies._kinds.Kind
  py::list failures = py::list();
  std::shared_ptr<TaskQueue> tasks = std::make_shared<TaskQueue>();

  // These, and the built-in ones.
  Kinds all_kinds() const;
};

// A policy with the keys of one [[algorithm]] table.
class PythonAlgorithm : public Algorithm {
 public:
  PythonAlgorithm(PolicyHandle policy, detail::Setting keys)
      : policy_(std::move(policy)), keys_(std::move(keys)) {}

  bool serves_batches() const final { return true; }

  // Nothing is known of its batches. This only has the longest horizons begin first, where a
  // warning of its pace is most wanted.
  Effort effort(const Shop& shop) const final {
    return {5 * std::log2(static_cast<double>(shop.horizon())), 5e-6};
  }
  std::string source_code() const final { return *policy_.source_code; }

 protected:
  PolicyHandle policy_;
  detail::Setting keys_;
};

// These are called without the GIL, with the keys that a table gives the policy.
using AlgorithmMaker = std::function<std::shared_ptr<const Algorithm>(detail::Setting keys)>;
AlgorithmMaker interpreted_algorithms(const PolicyHandle& policy);
AlgorithmMaker compiled_algorithms(const PolicyHandle& policy);

// These add what contractlab.policies needs of each to the module.
void bind_interpreted_shop(const py::module_& module);
void bind_compiled_shop(const py::module_& module);

}  // namespace contractlab::python
