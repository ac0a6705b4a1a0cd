#include "contractlab/engine/draws/samplers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include <boost/random/binomial_distribution.hpp>
#include <boost/version.hpp>
#include <fmt/format.h>

#include "contractlab/engine/draws/binomial.hpp"
#include "contractlab/models/checksum.hpp"

namespace contractlab::detail {
namespace {

// Boost's rejection test errs by trials * 1e-16, which matters unless the mean is huge too.
constexpr double kHugeCount = 0x1p30;
constexpr Count kOneByOneUpTo = 24;

Count by_boost(Count trials, double chance, RandomStream& random) {
  return boost::random::binomial_distribution<Count>(trials, chance)(random);
}

}  // namespace

void Coin::refuse(double probability) {
  throw std::domain_error(fmt::format("{} is no probability", probability));
}

Count Coin::frozen_heads(Count trials, RandomStream& random) const {
  const auto size = static_cast<double>(trials);
  const double mean = size * chance_;
  if (mean == 0) return as_heads(0, trials);
  if (mean < kInversionBelow) return heads(trials, random);
  if (size < 4 * kHugeCount || mean >= kHugeCount) {
    return as_heads(by_boost(trials, chance_, random), trials);
  }
  // Thinning in two stages is exact, and each stage is one that Boost gets right.
  const double first = kHugeCount / size;
  return as_heads(Coin(chance_ / first).frozen_heads(by_boost(trials, first, random), random),
                  trials);
}

Count Coin::by_rejection(double trials, double chance, std::uint64_t seed) {
  for (Burst random(seed);;) {
    const BinomialTry attempt(trials, chance, random);
    if (attempt.is_taken()) return static_cast<Count>(attempt.candidate());
  }
}

Count Coin::by_inversion(Count trials, std::uint64_t seed) const {
  const auto size = static_cast<double>(trials);
  double left = static_cast<double>(static_cast<Count>(seed & RandomStream::max())) * 0x1p-53;
  if (left < 1 - size * chance_) return 0;  // P(0) is at least that, and this spares an exp
  if (trials == 1) return 1;
  const double odds = chance_ / (1 - chance_);
  double mass = std::exp(size * std::log1p(-chance_));
  Count found = 0;
  while (left >= mass && mass > 0x1p-60 && found < trials) {
    left -= mass;
    ++found;
    mass *= odds * static_cast<double>(trials - found + 1) / static_cast<double>(found);
  }
  return found;
}

[[gnu::noinline]] Count hypergeometric(Count marked, Count total, Count taken, std::uint64_t seed) {
  Burst random(seed);
  const Count fewer = std::min(marked, taken);
  const Count more = std::max(marked, taken);
  if (fewer <= kOneByOneUpTo) {
    Count both = 0;
    for (Count i = 0; i < fewer; ++i) {
      const double slot = random.uniform() * static_cast<double>(total - i);
      both += static_cast<Count>(slot < static_cast<double>(more - both));
    }
    return both;
  }
  // Take each item on a coin's toss, then mend the small surplus or shortfall in the same way.
  // Nothing favours any item, so the final pick is uniform.
  const Coin coin(static_cast<double>(taken) / static_cast<double>(total));
  const Count got_marked = coin.heads(marked, random());
  const Count got = got_marked + coin.heads(total - marked, random());
  if (got >= taken) return got_marked - hypergeometric(got_marked, got, got - taken, random());
  return got_marked + hypergeometric(marked - got_marked, total - got, taken - got, random());
}

std::string maths_fingerprint() { return maths_fingerprint(BOOST_VERSION); }

std::string maths_fingerprint(int boost_version) {
  constexpr int kBoostOfFirstReleases = 107400;  // whose stored work has no version in its digest
  constexpr int kInputs = 16384;  // the variants differ on about one input in a thousand
  RandomStream random({});
  std::vector<double> values;
  values.reserve(5 * kInputs);
  for (int i = 0; i < kInputs; ++i) {
    const double u = random.uniform();
    values.insert(values.end(),
                  {std::exp(70 * u - 35), std::log(2 * u + 1e-3), std::pow(u, 9 * u)});
    if (i % 16 != 0) continue;
    const Count trials = Count{1} << (i / 16 % 50);
    values.insert(values.end(), {std::log1p(-u), std::erfc(6 * u), std::erf(u),
                                 static_cast<double>(Coin(u * u * u).heads(trials, random))});
  }
  if (boost_version != kBoostOfFirstReleases) values.push_back(boost_version);
  return fmt::format("{:016x}", checksum({reinterpret_cast<const char*>(values.data()),
                                          values.size() * sizeof(double)}));
}

std::vector<double> resampled(std::vector<double> counts, RandomStream& random) {
  double rows = std::reduce(counts.begin(), counts.end());
  auto unplaced = static_cast<Count>(rows);
  for (double& count : counts) {
    if (count == 0) continue;
    const Count drawn = Coin(count / rows).frozen_heads(unplaced, random);
    rows -= std::exchange(count, static_cast<double>(drawn));
    unplaced -= drawn;
  }
  return counts;
}

}  // namespace contractlab::detail
