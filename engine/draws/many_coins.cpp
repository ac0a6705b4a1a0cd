// Many binomials at once. All the tries of a round are made in SIMD, and the next round has those
// that were rejected.

#include <array>
#include <utility>

#include "contractlab/engine/draws/binomial.hpp"
#include "contractlab/engine/draws/samplers.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "contractlab/engine/draws/many_coins.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace contractlab::detail::HWY_NAMESPACE {

// The compiler makes the vectors, so every target rounds as the scalar code does.
HWY_FLATTEN void try_each(BinomialTries& all, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    Burst random(all.seeds[i]);
    const BinomialTry attempt(all.trials[i], all.chances[i], random);
    all.candidates[i] = attempt.candidate();
    all.verdicts[i] = attempt.verdict();
    all.rests[i] = random.rest();
  }
}

}  // namespace contractlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace contractlab::detail {

HWY_EXPORT(try_each);  // NOLINT(modernize-avoid-c-arrays)

// No branch could foresee which list a coin goes on, so it is written to both and counted in one.
void Coin::heads_of_each(std::span<const Coin> coins, const Count* trials,
                         const std::uint64_t* seeds, Count* heads) {
  constexpr std::size_t kMostAtOnce = BinomialTries::kMost;
  for (; coins.size() > kMostAtOnce; coins = coins.subspan(kMostAtOnce)) {
    heads_of_each(coins.first(kMostAtOnce), trials, seeds, heads);
    trials += kMostAtOnce;
    seeds += kMostAtOnce;
    heads += kMostAtOnce;
  }
  BinomialTries tries;
  std::array<std::size_t, kMostAtOnce> places;
  std::array<std::size_t, kMostAtOnce> alone;
  std::size_t trying = 0;
  std::size_t left_alone = 0;
  const auto put = [&](std::size_t place, double size, double chance, std::uint64_t seed) {
    places[trying] = alone[left_alone] = place;
    tries.trials[trying] = size;
    tries.chances[trying] = chance;
    tries.seeds[trying] = seed;
  };
  for (std::size_t i = 0; i < coins.size(); ++i) {
    put(i, static_cast<double>(trials[i]), coins[i].chance_, seeds[i]);
    const auto inverts = static_cast<std::size_t>(coins[i].inverts(trials[i]));
    left_alone += inverts;
    trying += 1 - inverts;
  }
  while (const std::size_t tried = std::exchange(trying, 0)) {
    HWY_DYNAMIC_DISPATCH(try_each)(tries, tried);
    for (std::size_t i = 0; i < tried; ++i) {
      const std::size_t place = places[i];
      put(place, tries.trials[i], tries.chances[i], tries.rests[i]);
      const double rare = std::min(0x1p60, std::abs(tries.candidates[i]));
      heads[place] = coins[place].as_heads(static_cast<Count>(rare), trials[place]);
      trying += tries.verdicts[i] / BinomialTry::kRejected;
      left_alone += static_cast<std::size_t>(tries.verdicts[i] == 0);
    }
  }
  for (const std::size_t i : std::span(alone).first(left_alone)) {
    heads[i] = coins[i].heads(trials[i], seeds[i]);
  }
}

}  // namespace contractlab::detail
#endif
