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

// Each choice waits for the last. So every arm works out its next index both as chosen and as
// passed over, and all that waits is a blend and a maximum. A root is slower than two choices, so
// an arm has its weights ready for two more pulls.
HWY_FLATTEN void play_lanes(UcbLanes& given, UcbRoot root, Count served,
                            std::span<const double> quantiles, std::uint16_t* arms) {
  namespace hn = hwy::HWY_NAMESPACE;
  using Lanes = UcbLanes::Lanes;
  constexpr std::size_t kAhead = 2;
  const hn::CappedTag<double, UcbLanes::kArms> d;
  const hn::RebindToUnsigned<decltype(d)> whole;
  const auto tag = hn::Set(whole, kUcbTag);
  const auto load = [d](const Lanes& lanes, std::size_t i)
                        HWY_ATTR { return hn::LoadU(d, &lanes[i]); };
  const auto index_of = [&](auto mean, auto width, double its_root, std::size_t i) HWY_ATTR {
    const auto bits = hn::BitCast(whole, hn::Add(mean, hn::Mul(hn::Set(d, its_root), width)));
    return hn::BitCast(d, hn::Or(hn::AndNot(tag, bits), hn::Sub(tag, hn::Iota(whole, i))));
  };
  std::array<double, PriceRun::kLongest + 1> roots;
  root.fill(served, {roots.data(), quantiles.size() + 1});

  Lanes successes = given.successes;  // the compiler keeps these in registers
  Lanes means;
  Lanes indices;
  std::array<Lanes, kAhead + 1> weights;  // 1 / pulls, after so many more
  std::array<Lanes, kAhead + 1> widths;
  for (std::size_t i = 0; i < UcbLanes::kArms; i += hn::Lanes(d)) {
    for (std::size_t more = 0; more <= kAhead; ++more) {
      const auto pulls = hn::Add(load(given.pulls, i), hn::Set(d, static_cast<double>(more)));
      hn::StoreU(hn::Div(hn::Set(d, 1), pulls), d, &weights[more][i]);
      hn::StoreU(hn::Sqrt(load(weights[more], i)), d, &widths[more][i]);
    }
    hn::StoreU(hn::Mul(load(successes, i), load(weights[0], i)), d, &means[i]);
    hn::StoreU(index_of(load(means, i), load(widths[0], i), roots[0], i), d, &indices[i]);
  }
  for (std::size_t buyer = 0; buyer < quantiles.size(); ++buyer) {
    auto highest = load(indices, 0);
    for (std::size_t i = hn::Lanes(d); i < UcbLanes::kArms; i += hn::Lanes(d)) {
      highest = hn::Max(highest, load(indices, i));
    }
    highest = hn::MaxOfLanes(d, highest);
    const std::size_t arm = ~std::bit_cast<std::uint64_t>(hn::GetLane(highest)) & kUcbTag;
    arms[buyer] = arm;
    const double last_weight = 1 / (++given.pulls[arm] + kAhead);
    for (std::size_t i = 0; i < UcbLanes::kArms; i += hn::Lanes(d)) {
      const auto is_chosen = hn::Eq(load(indices, i), highest);
      const auto change = [&](Lanes& lanes, auto value) HWY_ATTR {
        hn::StoreU(hn::IfThenElse(is_chosen, value, load(lanes, i)), d, &lanes[i]);
      };
      const auto buys = hn::Ge(hn::Set(d, quantiles[buyer]), load(given.thresholds, i));
      const auto total = hn::Add(load(successes, i), hn::IfThenElse(buys, load(given.if_sold, i),
                                                                    load(given.if_refused, i)));
      const auto mean = hn::Mul(total, load(weights[1], i));
      hn::StoreU(index_of(load(means, i), load(widths[0], i), roots[buyer + 1], i), d, &indices[i]);
      change(indices, index_of(mean, load(widths[1], i), roots[buyer + 1], i));
      change(successes, total);
      change(means, mean);
      for (std::size_t more = 0; more < kAhead; ++more) {
        change(weights[more], load(weights[more + 1], i));
        change(widths[more], load(widths[more + 1], i));
      }
      change(weights[kAhead], hn::Set(d, last_weight));
      change(widths[kAhead], hn::Set(d, std::sqrt(last_weight)));
    }
  }
  given.successes = successes;
}

}  // namespace contractlab::detail::baselines::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace contractlab::detail::baselines {

HWY_EXPORT(play_lanes);  // NOLINT(modernize-avoid-c-arrays)

void UcbLanes::play(UcbRoot root, Count served, std::span<const double> quantiles,
                    std::uint16_t* arms) {
  HWY_DYNAMIC_DISPATCH(play_lanes)(*this, root, served, quantiles, arms);
}

}  // namespace contractlab::detail::baselines
#endif
