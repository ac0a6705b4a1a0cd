#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "contractlab/engine/draws/burst.hpp"

namespace contractlab::detail {

// For sizes up to 2^51. std::round is a call where the build cannot assume its instruction.
inline double rounded(double x) { return x + 0x1.8p52 - 0x1.8p52; }

// ln P(k) - ln P(mode), with no cancellation however many the trials.
double binomial_log_ratio(double trials, double chance, double mode, double k);

// One try of Hormann's transformed rejection (1993), for a chance of at most 1/2 and a mean of at
// least 10. A point (u, v) of the unit square maps to a candidate, and those of a central box are
// all taken. verdict() has no branch and no call, so a loop over it compiles to SIMD.
class BinomialTry {
 public:
  static constexpr std::uint64_t kTaken = 1;
  static constexpr std::uint64_t kRejected = 2;

  BinomialTry(double trials, double chance, Burst& random)
      : n_(trials),
        chance_(chance),
        deviation_(std::sqrt(n_ * (chance * (1 - chance)))),
        b_(1.15 + 2.53 * deviation_),
        a_(-0.0873 + 0.0248 * b_ + 0.01 * chance),
        u_(random.uniform() - 0.5),
        v_(random.uniform()),
        mode_(rounded((n_ + 1) * chance - 0.5)),
        away_(rounded((2 * a_ / from_side() + b_) * u_ + (n_ * chance - mode_))) {}

  double candidate() const { return mode_ + away_; }
  bool is_taken() const {
    if (in_box() != 0) return true;
    const std::uint64_t quick = verdict();
    return quick != 0 ? quick == kTaken : is_under_ratio();
  }
  bool is_under_ratio() const {
    return candidate() >= 0 && candidate() <= n_ &&
           std::log(height()) <= binomial_log_ratio(n_, chance_, mode_, candidate());
  }

  // One of the two above, or 0 if arithmetic alone cannot tell.
  //
  // ln P(i) - ln P(i - 1) is a series in t / variance, where t = i - (n + 1) chance. Two terms are
  // summed from the mode to the candidate, and the slack bounds the others and exponential()'s
  // error.
  std::uint64_t verdict() const {
    const double peak = (n_ + 1) * chance_;
    const double per_variance = 1 / (peak * (1 - chance_));
    const double mean_t = mode_ - peak + (away_ + 1) / 2;
    const double mean_square = mean_t * mean_t + (away_ * away_ - 1) * (1.0 / 12);
    const double log_ratio =
        away_ * per_variance * (mean_square * (0.5 - chance_) * per_variance - mean_t);
    const double spread = (away_ * away_ + std::abs(away_)) * per_variance;
    const double slack =
        spread * spread * per_variance * (1.0 / 6) + log_ratio * log_ratio * 0x1p-10 + 1e-7;
    const double ratio = exponential(log_ratio);
    const std::uint64_t converges = bit(std::abs(away_) * per_variance <= 0.5);
    const std::uint64_t taken = in_box() | (converges & bit(height() <= ratio * (1 - slack)));
    return taken | (converges & ~taken & bit(height() * (1 - slack) > ratio)) << 1U;
  }

 private:
  static std::uint64_t bit(bool is_set) { return is_set ? 1 : 0; }
  static double exponential(double x) {
    double power = 1 + x * 0x1p-10;
    for (int i = 0; i < 10; ++i) power *= power;
    return power;
  }

  double from_side() const { return 0.5 - std::abs(u_); }
  std::uint64_t in_box() const { return bit(from_side() >= 0.07) & bit((0.92 - v_) * b_ >= 4.2); }
  // The candidate is taken if this is at most P(candidate) / P(mode).
  double height() const {
    const double square = from_side() * from_side();
    return v_ * (2.83 * b_ + 5.1) * deviation_ * square / (b_ * (a_ + b_ * square));
  }

  double n_;
  double chance_;
  double deviation_;
  double b_;
  double a_;
  double u_;
  double v_;
  double mode_;
  double away_;  // of the candidate from the mode
};

// Many tries as columns, for a SIMD kernel that fills in the last three.
struct BinomialTries {
  static constexpr std::size_t kMost = 256;

  std::array<double, kMost> trials;
  std::array<double, kMost> chances;
  std::array<std::uint64_t, kMost> seeds;
  std::array<std::uint64_t, kMost> rests;  // the seeds of the next tries
  std::array<double, kMost> candidates;
  std::array<std::uint64_t, kMost> verdicts;
};

}  // namespace contractlab::detail
