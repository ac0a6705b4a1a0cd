#include "contractlab/tools/python/binding/ufunc_loop.hpp"

#include <array>
#include <cstdint>
#include <numeric>

namespace contractlab::python {
namespace {

// A loop takes about as long for one number as for a few vectors of them. Policies mostly ask for
// the logarithm of a time or a count, and soon for that of the next.
struct WholeNumbers {
  static constexpr std::int64_t kSize = 32;

  UfuncLoop loop;
  std::int64_t block;
  std::array<double, kSize> values;
};

}  // namespace

void apply_to_many(UfuncLoop loop, void* data, const double* source, double* target,
                   std::ptrdiff_t size) {
  constexpr std::array<std::ptrdiff_t, 2> kSteps = {sizeof(double), sizeof(double)};
  std::array arguments = {reinterpret_cast<char*>(const_cast<double*>(source)),
                          reinterpret_cast<char*>(target)};
  loop(arguments.data(), &size, kSteps.data(), data);
}

double apply_to_one(UfuncLoop loop, void* data, double x) {
  const std::int64_t whole = x >= 0 && x < 0x1p52 ? static_cast<std::int64_t>(x) : 0;
  if (whole == 0 || static_cast<double>(whole) != x) {
    std::array<double, 16> room = {x};  // far enough apart that NumPy sees no overlap
    apply_to_many(loop, data, room.data(), &room[8], 1);
    return room[8];
  }
  thread_local std::array<WholeNumbers, 64> kept = {};
  const std::int64_t block = whole / WholeNumbers::kSize;
  WholeNumbers& near = kept[(reinterpret_cast<std::uintptr_t>(loop) / 16 + block) % kept.size()];
  if (near.loop != loop || near.block != block) {
    std::array<double, WholeNumbers::kSize> numbers = {};
    std::iota(numbers.begin(), numbers.end(), static_cast<double>(block * WholeNumbers::kSize));
    apply_to_many(loop, data, numbers.data(), near.values.data(), WholeNumbers::kSize);
    near.loop = loop;
    near.block = block;
  }
  return near.values[whole % WholeNumbers::kSize];
}

}  // namespace contractlab::python
