#pragma once

// A Python generator function as a kind of seller.

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>

#include "contractlab/algorithms/policy.hpp"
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

// `policy` is a contractlab.policies._kinds.Kind, and `failures` the list that takes its
// exceptions. Both are used only in tasks, and must live for as long as any are done.
Algorithms::Kind generator_kind(py::handle policy, py::handle failures,
                                std::shared_ptr<TaskQueue> tasks);

}  // namespace contractlab::python
