#pragma once

// NumPy's inner loop for a function of doubles, such as `log`, called without Python.

#include <cstddef>

namespace contractlab::python {

using UfuncLoop = void (*)(char** arguments, const std::ptrdiff_t* sizes,
                           const std::ptrdiff_t* steps, void* data);

void apply_to_many(UfuncLoop loop, void* data, const double* source, double* target,
                   std::ptrdiff_t size);
double apply_to_one(UfuncLoop loop, void* data, double x);

}  // namespace contractlab::python
