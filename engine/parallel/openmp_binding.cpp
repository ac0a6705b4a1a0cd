#include "contractlab/engine/parallel/openmp_binding.hpp"

#include <vector>

#include <dlfcn.h>

namespace contractlab::detail {
namespace {

// Null if muparser was built without OpenMP.
template <typename Function>
Function* openmp_function(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

}  // namespace

OpenMpUnbinding::OpenMpUnbinding() {
  auto* const count_places = openmp_function<int()>("omp_get_num_places");
  auto* const count_cores = openmp_function<int(int)>("omp_get_place_num_procs");
  auto* const list_cores = openmp_function<void(int, int*)>("omp_get_place_proc_ids");
  if (count_places == nullptr || count_cores == nullptr || list_cores == nullptr) return;
  Mask own = {};
  if (sched_getaffinity(0, sizeof own, own.data()) != 0) return;
  Mask places = {};
  const int count = count_places();
  for (int place = 0; place < count; ++place) {
    std::vector<int> cores(count_cores(place));
    list_cores(place, cores.data());
    for (const int core : cores) CPU_SET_S(core, sizeof places, places.data());
    // Any other mask is somebody's own choice.
    if (place == 0 && !CPU_EQUAL_S(sizeof own, own.data(), places.data())) return;
  }
  if (count > 1 && sched_setaffinity(0, sizeof places, places.data()) == 0) bound_ = own;
}

OpenMpUnbinding::~OpenMpUnbinding() {
  if (bound_) sched_setaffinity(0, sizeof(Mask), bound_->data());
}

}  // namespace contractlab::detail
