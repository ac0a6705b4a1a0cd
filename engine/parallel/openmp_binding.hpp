#pragma once

#include <array>
#include <optional>

#include <sched.h>

namespace contractlab::detail {

// muparser loads OpenMP's runtime. Under OMP_PROC_BIND or OMP_PLACES, that binds the thread that
// loads it to OpenMP's first place, and every thread that we start would inherit the binding.
// While this lives, such a thread may use all the places, which lie within the mask that it had.
class OpenMpUnbinding {
 public:
  OpenMpUnbinding();
  OpenMpUnbinding(const OpenMpUnbinding&) = delete;
  ~OpenMpUnbinding();

  // Leaves the thread unbound for good.
  void keep() { bound_.reset(); }

 private:
  using Mask = std::array<cpu_set_t, 8>;  // Linux has at most 8192 cores

  std::optional<Mask> bound_;
};

}  // namespace contractlab::detail
