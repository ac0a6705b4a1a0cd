#pragma once

// Calls during which a thread may give up the GIL.

#include <cxxabi.h>
#include <pybind11/pybind11.h>
#include <unistd.h>

namespace contractlab::python {

namespace py = pybind11;

// Before 3.14, an exiting Python ends a daemon thread that asks for the GIL by unwinding its stack,
// which aborts the process at the first C++ destructor. Here the thread sleeps instead, as in 3.14.
template <typename Call>
auto surviving_exit(Call call) {
  try {
    return call();
  } catch (const abi::__forced_unwind&) {
    for (;;) pause();
  }
}

// Throws py::error_already_set.
template <typename... Objects>
py::object call(py::handle function, const Objects&... arguments) {
  PyObject* result = surviving_exit(
      [&] { return PyObject_CallFunctionObjArgs(function.ptr(), arguments.ptr()..., nullptr); });
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  ~WithoutGil() {
    surviving_exit([&] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

// On a thread of Python's, which may have it already.
class WithGil {
 public:
  WithGil() = default;
  WithGil(const WithGil&) = delete;
  ~WithGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_ = surviving_exit(PyGILState_Ensure);
};

}  // namespace contractlab::python
