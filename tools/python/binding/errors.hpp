#pragma once

#include <exception>

namespace contractlab::python {

// Throws a failure of the library as the Python exception that stands for it.
[[noreturn]] void raise_in_python(const std::exception_ptr& failure);

}  // namespace contractlab::python
