#include "contractlab/algorithms/baselines/ucb_lanes.hpp"

#include <bit>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "contractlab/algorithms/baselines/ucb_lanes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace contractlab::detail::baselines::HWY_NAMESPACE {

// Each choice waits for the last. So every arm works out what it would become if it were chosen,
// and all that waits is a blend, the index and its maximum.
HWY_FLATTEN void play_lanes(UcbLanes& given, UcbRoot roots, Count served,
                            std::span<const double> quantiles, std::uint16_t* arms) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, UcbLanes::kArms> d;
  const hn::RebindToUnsigned<decltype(d)> whole;
  const auto one = hn::Set(d, 1);
  const auto tag = hn::Set(whole, kUcbTag);
  UcbLanes own = given;  // which the compiler keeps in registers
  UcbLanes::Lanes means;
  UcbLanes::Lanes widths;
  UcbLanes::Lanes indices;
  UcbLanes::Lanes next_weights;  // after one more pull
  UcbLanes::Lanes next_widths;
  for (std::size_t i = 0; i < UcbLanes::kArms; i += hn::Lanes(d)) {
    const auto weight = hn::Div(one, hn::LoadU(d, &own.pulls[i]));
    const auto next_weight = hn::Div(one, hn::Add(hn::LoadU(d, &own.pulls[i]), one));
    hn::StoreU(hn::Mul(hn::LoadU(d, &own.successes[i]), weight), d, &means[i]);
    hn::StoreU(hn::Sqrt(weight), d, &widths[i]);
    hn::StoreU(next_weight, d, &next_weights[i]);
    hn::StoreU(hn::Sqrt(next_weight), d, &next_widths[i]);
  }
  for (const double quantile : quantiles) {
    const auto root = hn::Set(d, roots.at(served++));
    auto highest = hn::Zero(d);
    for (std::size_t i = 0; i < UcbLanes::kArms; i += hn::Lanes(d)) {
      const auto index = hn::Add(hn::LoadU(d, &means[i]), hn::Mul(root, hn::LoadU(d, &widths[i])));
      const auto tagged = hn::BitCast(
          d, hn::Or(hn::AndNot(tag, hn::BitCast(whole, index)), hn::Sub(tag, hn::Iota(whole, i))));
      hn::StoreU(tagged, d, &indices[i]);
      highest = i == 0 ? tagged : hn::Max(highest, tagged);
    }
    highest = hn::MaxOfLanes(d, highest);
    *arms++ = ~std::bit_cast<std::uint64_t>(hn::GetLane(highest)) & kUcbTag;
    // Only one arm is chosen, so one vector does all the dividing.
    auto later_pulls = one;
    for (std::size_t i = 0; i < UcbLanes::kArms; i += hn::Lanes(d)) {
      later_pulls =
          hn::IfThenElse(hn::Eq(hn::LoadU(d, &indices[i]), highest),
                         hn::Add(hn::LoadU(d, &own.pulls[i]), hn::Set(d, 2)), later_pulls);
    }
    const auto later_weight = hn::Div(one, later_pulls);
    const auto later_width = hn::Sqrt(later_weight);
    for (std::size_t i = 0; i < UcbLanes::kArms; i += hn::Lanes(d)) {
      const auto is_chosen = hn::Eq(hn::LoadU(d, &indices[i]), highest);
      const auto change = [&](UcbLanes::Lanes& lanes, auto value) HWY_ATTR {
        hn::StoreU(hn::IfThenElse(is_chosen, value, hn::LoadU(d, &lanes[i])), d, &lanes[i]);
      };
      const auto buys = hn::Ge(hn::Set(d, quantile), hn::LoadU(d, &own.thresholds[i]));
      const auto successes = hn::Add(
          hn::LoadU(d, &own.successes[i]),
          hn::IfThenElse(buys, hn::LoadU(d, &own.if_sold[i]), hn::LoadU(d, &own.if_refused[i])));
      change(own.pulls, hn::Add(hn::LoadU(d, &own.pulls[i]), one));
      change(own.successes, successes);
      change(means, hn::Mul(successes, hn::LoadU(d, &next_weights[i])));
      change(widths, hn::LoadU(d, &next_widths[i]));
      change(next_weights, later_weight);
      change(next_widths, later_width);
    }
  }
  given = own;
}

}  // namespace contractlab::detail::baselines::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace contractlab::detail::baselines {

HWY_EXPORT(play_lanes);  // NOLINT(modernize-avoid-c-arrays)

void UcbLanes::play(UcbRoot roots, Count served, std::span<const double> quantiles,
                    std::uint16_t* arms) {
  HWY_DYNAMIC_DISPATCH(play_lanes)(*this, roots, served, quantiles, arms);
}

}  // namespace contractlab::detail::baselines
#endif
