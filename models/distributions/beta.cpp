#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include <boost/math/special_functions/beta.hpp>

#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/smooth.hpp"
#include "contractlab/models/distributions/taylor_cdf.hpp"

namespace contractlab::detail {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// For shapes of at least 1. The uniform has none.
std::optional<double> mode_of(double alpha, double beta) {
  if (alpha + beta <= 2) return {};
  return std::min(1.0, (alpha - 1) / (alpha + beta - 2));
}

double highest_density(const Distribution& types, double alpha, double beta) {
  if (alpha < 1 || beta < 1) return kInfinity;
  const std::optional<double> mode = mode_of(alpha, beta);
  return mode ? types.density(*mode) : 1;
}

// For shapes too sharp to tabulate.
class SharpBeta final : public Distribution {
 public:
  SharpBeta(double alpha, double beta) : alpha_(alpha), beta_(beta) {}

  double cdf(double x) const override {
    const double mass = boost::math::ibeta(alpha_, beta_, x, Policy());
    return mass < std::numeric_limits<double>::min() ? 0 : mass;  // subnormals are not monotone
  }
  double density(double x) const override {
    if ((x == 0 && alpha_ < 1) || (x == 1 && beta_ < 1)) return kInfinity;
    return boost::math::ibeta_derivative(alpha_, beta_, x, Policy());
  }
  double max_density() const override { return highest_density(*this, alpha_, beta_); }
  double shortfall(double x) const override {
    const double mean = alpha_ / (alpha_ + beta_);
    return x * cdf(x) - mean * boost::math::ibeta(alpha_ + 1, beta_, x, Policy());
  }

 private:
  // Long double would cost several times as much, for digits that nothing here uses.
  using Policy = boost::math::policies::policy<
      boost::math::policies::promote_double<false>,
      boost::math::policies::overflow_error<boost::math::policies::ignore_error>>;

  double alpha_;
  double beta_;
};

// Near an end the density has no Taylor series, since it goes as a power of the distance.
constexpr double kBetaMargin = 1.0 / 16;

// The integral of x^(a-1) (1-x)^(b-1) from 0, within the margin. It is x^a (1-x)^b times a
// hypergeometric series whose terms are all positive.
class BetaTail {
 public:
  BetaTail(double a, double b) : a_(a), b_(b), terms_{1 / a} {
    double term = 1 / a;  // at the margin
    for (double sum = term; term > 1e-17 * sum; sum += term) {
      const auto k = static_cast<double>(terms_.size());
      const double ratio = (a + b + k - 1) / (a + k);
      terms_.push_back(terms_.back() * ratio);
      term *= ratio * kBetaMargin;
    }
  }

  double operator()(double x) const {
    double sum = 0;
    for (std::size_t k = terms_.size(); k > 0; --k) sum = sum * x + terms_[k - 1];
    return std::pow(x, a_) * std::exp(b_ * std::log1p(-x)) * sum;
  }

 private:
  double a_;
  double b_;
  std::vector<double> terms_;
};

double beta_shape(double alpha, double beta, double x) {
  return std::pow(x, alpha - 1) * std::pow(1 - x, beta - 1);
}

// The density f solves x (1 - x) f' = (alpha - 1 - (alpha + beta - 2) x) f, term by term.
TaylorCdf::Series expand_beta(double alpha, double beta, double centre, double radius) {
  const double powers = alpha + beta - 2;
  const double step = radius / (centre * (1 - centre));
  TaylorCdf::Series terms = {beta_shape(alpha, beta, centre)};
  for (std::size_t i = 0; i + 1 < terms.size(); ++i) {
    const auto k = static_cast<double>(i);
    const double latest = (alpha - 1 - powers * centre - (1 - 2 * centre) * k) * terms[i];
    const double earlier = i == 0 ? 0 : radius * (k - 1 - powers) * terms[i - 1];
    terms[i + 1] = (latest + earlier) * (step / (k + 1));
  }
  return terms;
}

class TabulatedBeta final : public MaybeSmooth {
 public:
  TabulatedBeta(double alpha, double beta, BetaTail lower, BetaTail upper, TaylorCdf table)
      : alpha_(alpha),
        beta_(beta),
        lower_(std::move(lower)),
        upper_(std::move(upper)),
        table_(std::move(table)) {}

  double cdf(double x) const override {
    if (x < kBetaMargin) return std::min(lower_(x) / table_.total_mass(), table_.lowest());
    if (x < 1 - kBetaMargin) return table_(x);
    return std::max(1 - upper_(1 - x) / table_.total_mass(), table_.highest());
  }
  double density(double x) const override {
    return beta_shape(alpha_, beta_, x) / table_.total_mass();
  }
  double max_density() const override { return highest_density(*this, alpha_, beta_); }
  double shortfall(double x) const override {
    const double boundary_term = std::pow(x, alpha_) * std::pow(1 - x, beta_) / table_.total_mass();
    return (x - alpha_ / (alpha_ + beta_)) * cdf(x) + boundary_term / (alpha_ + beta_);
  }
  std::optional<double> only_peak() const override { return mode_of(alpha_, beta_); }
  bool is_smooth() const override {
    const double sum = alpha_ + beta_;
    return alpha_ >= 1 && beta_ >= 1 &&
           std::sqrt(alpha_ * beta_ / (sum + 1)) >= kNarrowestHump * sum;
  }

 private:
  double alpha_;
  double beta_;
  BetaTail lower_;
  BetaTail upper_;
  TaylorCdf table_;
};

}  // namespace

std::shared_ptr<const Distribution> make_beta(double alpha, double beta) {
  constexpr double kLargestShape = 200;
  if (alpha > kLargestShape || beta > kLargestShape) {
    return std::make_shared<SharpBeta>(alpha, beta);
  }
  const BetaTail lower(alpha, beta);
  const BetaTail upper(beta, alpha);
  const TaylorCdf::Shape shape = {
      [&](double centre, double radius) { return expand_beta(alpha, beta, centre, radius); },
      kBetaMargin, lower(kBetaMargin), upper(kBetaMargin)};
  for (const int pieces : {128, 256}) {
    if (auto table = TaylorCdf::integrate(shape, pieces)) {
      return std::make_shared<TabulatedBeta>(alpha, beta, lower, upper, std::move(*table));
    }
  }
  return std::make_shared<SharpBeta>(alpha, beta);
}

}  // namespace contractlab::detail
