#pragma once

// A Python function as a kind of seller, whose study keys are its parameters.

#include <memory>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/tools/python/binding/python_policy.hpp"

namespace contractlab::python {

// The built-in kinds, and one for each contractlab.policies._kinds.Kind in `policies`. That list
// and `failures` are used only in tasks, and must live for as long as any are done.
Kinds kinds_with(const py::list& policies, const py::list& failures,
                 const std::shared_ptr<TaskQueue>& tasks);

}  // namespace contractlab::python
