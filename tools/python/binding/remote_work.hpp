#pragma once

// A run's blocks as bytes, which contractlab.running takes to an executor's workers and back.

#include "contractlab/results/service/run.hpp"
#include "contractlab/tools/python/binding/python_policy.hpp"

namespace contractlab::python {

// The handle's callable gets a _core.Work, and returns when that is done or stopped.
decltype(detail::RunRequest::play_remotely) playing_through(const PolicyHandle& distribute);

void bind_remote_work(const py::module_& module);

}  // namespace contractlab::python
