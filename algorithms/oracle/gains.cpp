#include "contractlab/algorithms/oracle/gains.hpp"

#include <algorithm>

#include "contractlab/algorithms/oracle/simd.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "contractlab/algorithms/oracle/gains.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace contractlab::detail::HWY_NAMESPACE {

// The lanes are bundles, so each sum keeps its order. Two vectors hide each other's latency, and
// where only one is left it is done twice.
void sum_gains_in_lanes(const WeightTable& table, std::span<const double> buyers, double* gained,
                        double* most_gained) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, WeightTable::kChunk> d;
  const std::size_t lanes = hn::Lanes(d);
  const auto [weights, stride, leader] = table;
  const auto zero = hn::Zero(d);
  for (std::size_t low = 0; low < stride; low += 2 * lanes) {
    const std::size_t high = std::min(low + lanes, stride - lanes);
    auto low_sum = zero;
    auto high_sum = zero;
    auto low_most = zero;
    auto high_most = zero;
    const double* row = weights;
    for (const double count : buyers) {
      const auto all = hn::Set(d, count);
      const auto lead = hn::Set(d, row[leader]);
      const auto low_gain = hn::Mul(all, hn::Sub(hn::LoadU(d, row + low), lead));
      const auto high_gain = hn::Mul(all, hn::Sub(hn::LoadU(d, row + high), lead));
      low_sum = hn::Add(low_sum, low_gain);
      high_sum = hn::Add(high_sum, high_gain);
      low_most = hn::Add(low_most, hn::Max(low_gain, zero));
      high_most = hn::Add(high_most, hn::Max(high_gain, zero));
      row += stride;
    }
    hn::StoreU(low_sum, d, gained + low);
    hn::StoreU(high_sum, d, gained + high);
    hn::StoreU(low_most, d, most_gained + low);
    hn::StoreU(high_most, d, most_gained + high);
  }
}

}  // namespace contractlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace contractlab::detail {

HWY_EXPORT(sum_gains_in_lanes);  // NOLINT(modernize-avoid-c-arrays)

void sum_gains(const WeightTable& table, std::span<const double> buyers, double* gained,
               double* most_gained) {
  if (!uses_scalar_twins()) {
    return HWY_DYNAMIC_DISPATCH(sum_gains_in_lanes)(table, buyers, gained, most_gained);
  }
  std::fill_n(gained, table.stride, 0);
  std::fill_n(most_gained, table.stride, 0);
  const double* row = table.weights;
  for (const double count : buyers) {
    for (std::size_t bundle = 0; bundle < table.stride; ++bundle) {
      const double gain = count * (row[bundle] - row[table.leader]);
      gained[bundle] += gain;
      most_gained[bundle] += std::max(gain, 0.0);
    }
    row += table.stride;
  }
}

}  // namespace contractlab::detail
#endif
