#include "contractlab/engine/draws/halving.hpp"

#include <cmath>
#include <cstdint>
#include <numeric>

#include <boost/math/special_functions/gamma.hpp>
#include <boost/random/normal_distribution.hpp>

#include "contractlab/engine/draws/binomial.hpp"
#include "contractlab/engine/draws/samplers.hpp"

namespace contractlab::detail {
namespace {

constexpr Count kBitsInDraw = 64;
constexpr Count kMostTossedAsBits = 4 * kBitsInDraw;

// std::popcount is a call where the build cannot assume the instruction.
Count ones(std::uint64_t bits) {
  bits -= (bits >> 1U) & 0x5555555555555555U;
  bits = (bits & 0x3333333333333333U) + ((bits >> 2U) & 0x3333333333333333U);
  bits = (bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fU;
  return static_cast<Count>((bits * 0x0101010101010101U) >> 56U);
}

// Unlike std::lgamma, it writes to no global.
double log_factorial(double x) {
  namespace policies = boost::math::policies;
  return boost::math::lgamma(x + 1, policies::make_policy(policies::promote_double<false>()));
}

// Whether luck <= exp(lift) * C(n, n/2 + d) / C(n, n/2), for d within n/2 of 0.
//
// The logarithm of that ratio is a series in d^2 whose terms are all negative. Bounding its
// polygammas gives a floor and a ceiling about 1/n apart, so large n, whose factorials would cancel
// badly, all but never get as far as those.
[[gnu::noinline]] bool is_under_bell(double luck, double n, double d, double lift) {
  const double per_toss = 1 / (n + 1);
  const double width = 4 * d * d * per_toss;
  const double floor = lift - width * (0.5 + 0.2 * per_toss * width);
  if (luck <= 1 + floor) return true;
  const double height = std::log(luck);
  if (height <= floor) return true;
  if (height > lift - 2 * d * d / (n + 2)) return false;
  return height <=
         lift + 2 * log_factorial(n / 2) - log_factorial(n / 2 + d) - log_factorial(n / 2 - d);
}

// Below the floor of is_under_bell for any proposal that many_fair_heads makes from this z. It
// settles nearly all of them, and waits for no division.
bool is_surely_under_bell(double luck, double z, double deviation) {
  const double size = std::abs(z) + 1;
  return size < 5 && (1 - luck) * deviation >= 0.4 * size * size;
}

// By rejection from a rounded normal. Widening it by 1/4 and raising it by exp(1 / (4 deviation))
// puts it above the ceiling of is_under_bell, wherever within half a unit the rounding began.
Count many_fair_heads(Count tosses, Burst& random) {
  const auto n = static_cast<double>(tosses);
  const double deviation = std::sqrt(n + 2) / 2;
  const double odd_half = static_cast<double>(tosses & 1) / 2;
  while (true) {
    const double z = boost::random::normal_distribution<double>()(random);
    const double surplus = rounded(z * (deviation + 0.25) + odd_half);
    const double luck = random.uniform();
    if (is_surely_under_bell(luck, z, deviation) ||
        (2 * std::abs(surplus - odd_half) <= n &&
         is_under_bell(luck, n, surplus - odd_half, z * z / 2 - 0.25 / deviation))) {
      return tosses / 2 + static_cast<Count>(surplus);
    }
  }
}

// Sends each buyer early on a coin's toss, and returns how many went.
template <std::size_t kCells>
Count toss(std::span<const Count, kCells> buyers, Count* early, Burst& random) {
  Count sum = 0;
  for (const Count each : buyers) sum += * early++ = fair_heads(each, random);
  return sum;
}

// Draws which of one window's buyers are in the first half of the phases.
template <std::size_t kCells>
void halve_window(std::span<const Count, kCells> buyers, Count phases, Count* early,
                  Burst& random) {
  const Count idle = phases - std::accumulate(buyers.begin(), buyers.end(), Count{0});
  Count places = phases / 2;
  if (idle == phases) {
    std::fill_n(early, buyers.size(), 0);
  } else if (4 * idle >= phases) {
    // Tosses are right but for the number of ways in which idle phases can fill the places left.
    const auto n = static_cast<double>(idle);
    while (true) {
      const double d = static_cast<double>(places - toss(buyers, early, random)) - n / 2;
      const double luck = random.uniform();
      if ((1 - luck) * n > 4 * d * d) return;  // which is under the floor of is_under_bell
      if (2 * std::abs(d) <= n && is_under_bell(luck, n, d, 0)) return;
    }
  } else {
    for (const Count each : buyers) {
      places -= * early++ = hypergeometric(each, phases, places, random());
      phases -= each;
    }
  }
}

}  // namespace

Count fair_heads(Count tosses, Burst& random) {
  if (tosses > kMostTossedAsBits) return many_fair_heads(tosses, random);
  Count heads = 0;
  for (; tosses > kBitsInDraw; tosses -= kBitsInDraw) heads += ones(random());
  return tosses == 0 ? 0 : heads + ones(random() >> static_cast<unsigned>(kBitsInDraw - tosses));
}

[[gnu::flatten]] void halve(Phases& stretch, std::span<const std::size_t> window_ends,
                            RandomStream& stream, Phases& earlier) {
  Burst random(stream());
  const std::span<const Count> buyers = stretch.arrivals;
  earlier.arrivals.resize(buyers.size());
  if (window_ends.size() == 1) {
    // No other window has to be cut at the same phase, so the tosses may decide where.
    const Count idle = stretch.phases - std::reduce(buyers.begin(), buyers.end());
    do {
      earlier.phases = toss(buyers, earlier.arrivals.data(), random);
      earlier.phases += fair_heads(idle, random);
    } while (earlier.phases == 0 || earlier.phases == stretch.phases);
  } else {
    earlier.phases = stretch.phases / 2;
    std::size_t first = 0;
    for (const std::size_t end : window_ends) {
      const std::span<const Count> window = buyers.subspan(first, end - first);
      Count* const early = &earlier.arrivals[first];
      // With three offers nearly all windows have one cell, which is quicker without its loops.
      window.size() == 1 ? halve_window(window.first<1>(), stretch.phases, early, random)
                         : halve_window(window, stretch.phases, early, random);
      first = end;
    }
  }
  stretch.phases -= earlier.phases;
  for (std::size_t i = 0; i < buyers.size(); ++i) stretch.arrivals[i] -= earlier.arrivals[i];
}

}  // namespace contractlab::detail
