#include "contractlab/algorithms/oracle/histogram.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "contractlab/algorithms/oracle/simd.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "contractlab/algorithms/oracle/histogram.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace contractlab::detail::HWY_NAMESPACE {

// The lanes are edges. Each counts the values below it in a register, with no branch and no store.
void count_in_bins(const double* edges, std::span<const double> values, std::span<Count> counts) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, kMostLanes / 2> d;
  const hn::RebindToSigned<decltype(d)> whole;
  const std::size_t lanes = hn::Lanes(d);
  std::array<Count, kMostLanes> below = {};
  Count passed = 0;
  for (std::size_t first = 0; first < counts.size(); first += 2 * lanes) {
    const auto low_edges = hn::LoadU(d, edges + first);
    const auto high_edges = hn::LoadU(d, edges + first + lanes);
    auto low = hn::Zero(whole);
    auto high = hn::Zero(whole);
    for (const double value : values) {
      const auto all = hn::Set(d, value);
      // A true lane is -1.
      low = hn::Sub(low, hn::BitCast(whole, hn::VecFromMask(d, hn::Lt(all, low_edges))));
      high = hn::Sub(high, hn::BitCast(whole, hn::VecFromMask(d, hn::Lt(all, high_edges))));
    }
    hn::StoreU(low, whole, below.data());
    hn::StoreU(high, whole, below.data() + lanes);
    for (std::size_t i = 0; i < std::min(2 * lanes, counts.size() - first); ++i) {
      counts[first + i] = below[i] - std::exchange(passed, below[i]);
    }
  }
}

}  // namespace contractlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace contractlab::detail {

HWY_EXPORT(count_in_bins);  // NOLINT(modernize-avoid-c-arrays)

Bins::Bins(std::vector<double> upper_edges)
    : size_(upper_edges.size()), edges_(std::move(upper_edges)) {
  edges_.resize(size_ + kMostLanes);
}

void Bins::count(std::span<const double> values, std::size_t first, std::size_t past,
                 std::span<Count> counts) const {
  const auto edges = std::span(edges_).subspan(first, past - first);
  counts = counts.subspan(first, past - first);
  if (!uses_scalar_twins()) {
    return HWY_DYNAMIC_DISPATCH(count_in_bins)(edges.data(), values, counts);
  }
  std::ranges::fill(counts, 0);
  for (const double value : values) {
    const auto bin = std::ranges::upper_bound(edges, value);
    if (bin != edges.end()) ++counts[bin - edges.begin()];
  }
}

}  // namespace contractlab::detail
#endif
