#include "contractlab/models/distributions/normal.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <vector>

#include <fmt/format.h>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/smooth.hpp"
#include "contractlab/models/distributions/taylor_cdf.hpp"
#include "contractlab/models/settings/amounts.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

class TruncatedNormal final : public MaybeSmooth {
 public:
  TruncatedNormal(double mean, double sd)
      : mean_(mean), sd_(sd), mass_(mass_up_to(1)), table_(tabulate()) {}

  double mass() const { return mass_; }
  bool is_representable() const { return mass_ > 1e-280; }

  double cdf(double x) const override {
    if (table_ && x > 0 && x < 1) return (*table_)(x);
    return x == 0 || x == 1 ? x : std::min(1.0, mass_up_to(x) / mass_);
  }
  bool is_smooth() const override { return table_ && sd_ >= kNarrowestHump; }
  std::optional<double> only_peak() const override { return mode(); }
  double density(double x) const override {
    const double z = scaled(x);
    return std::exp(-z * z) * std::numbers::inv_sqrtpi / (std::numbers::sqrt2 * sd_ * mass_);
  }
  double max_density() const override { return density(mode()); }
  double shortfall(double x) const override {
    if (sd_ > 10) return Distribution::shortfall(x);  // the closed form would cancel
    return (x - mean_) * cdf(x) + sd_ * sd_ * (density(x) - density(0));
  }

 private:
  double mode() const { return std::clamp(mean_, 0.0, 1.0); }

  // The density f solves f' = -z f / sd, term by term.
  TaylorCdf::Series expand(double centre, double radius) const {
    const double z = (centre - mean_) / sd_;
    const double step = radius / sd_;
    TaylorCdf::Series terms = {std::exp(-z * z / 2)};
    for (std::size_t i = 0; i + 1 < terms.size(); ++i) {
      terms[i + 1] = (z * terms[i] + (i == 0 ? 0 : step * terms[i - 1])) *
                     (-step / static_cast<double>(i + 1));
    }
    return terms;
  }

  // Only where much of the hump lies in [0, 1], and a few hundred pieces will do.
  std::optional<TaylorCdf> tabulate() const {
    constexpr double kPiecesInDeviation = 4.5;
    constexpr unsigned kMostPieces = 256;
    if (mass_ < 1e-6 || sd_ * kMostPieces < kPiecesInDeviation) return {};
    const unsigned pieces = std::bit_ceil(static_cast<unsigned>(kPiecesInDeviation / sd_) + 1);
    return TaylorCdf::integrate(
        {[&](double centre, double radius) { return expand(centre, radius); }},
        static_cast<int>(std::clamp(pieces, 16U, kMostPieces)));
  }

  double scaled(double x) const { return (x - mean_) / (sd_ * std::numbers::sqrt2); }

  // In a tail, erfc keeps the digits that erf would round away.
  [[gnu::noinline]] double mass_up_to(double x) const {
    const double from = scaled(0);
    const double to = scaled(x);
    if (from > 0.5) return (std::erfc(from) - std::erfc(to)) / 2;
    if (to < -0.5) return (std::erfc(-to) - std::erfc(-from)) / 2;
    return (std::erf(to) - std::erf(from)) / 2;
  }

  double mean_;
  double sd_;
  double mass_;
  std::optional<TaylorCdf> table_;
};

// The types below 0 and above 1 are atoms there.
class CappedNormal final : public MaybeSmooth, public MaybeAtoms {
 public:
  CappedNormal(double mean, double sd) : mean_(mean), sd_(sd) {}

  double cdf(double x) const override {
    if (x <= 0) return 0;
    return reaches_top(x) ? 1 : normal_cdf(deviations(x));
  }

  double density(double x) const override {
    const double z = deviations(x);
    return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / (std::numbers::sqrt2 * sd_);
  }

  double max_density() const override { return density(std::clamp(mean_, 0.0, 1.0)); }
  double shortfall(double x) const override { return area_below(x) - area_below(0); }
  bool is_smooth() const override { return sd_ >= kNarrowestHump; }

  std::vector<Atom> atoms() const override {
    std::vector<Atom> ends = {{.type = 0, .share = normal_cdf(deviations(0))},
                              {.type = 1, .share = 1 - cdf(kBelowTop), .is_capped = true}};
    std::erase_if(ends, [](const Atom& atom) { return atom.share == 0; });
    return ends;
  }

 private:
  double deviations(double x) const { return (x - mean_) / sd_; }

  // Under the whole normal's CDF.
  double area_below(double x) const {
    return (x - mean_) * normal_cdf(deviations(x)) + sd_ * sd_ * density(x);
  }

  double mean_;
  double sd_;
};

}  // namespace

std::shared_ptr<const Distribution> read_normal(const Parameters& keys,
                                                const Distributions& /*kinds*/) {
  const double top = top_amount(keys);
  const double mean = read_amount(keys, "mean", {-1000, 1000});
  const double sd = keys.number("sd", in_amounts({1e-6, 1e6}, keys)) / top;
  if (!keys.flag("truncated", !keys.max_price() || keys.has_old_defaults())) {
    return std::make_shared<CappedNormal>(mean, sd);
  }
  keys.setting().keys.erase("truncated");
  auto normal = std::make_shared<TruncatedNormal>(mean, sd);
  if (!normal->is_representable()) {
    keys.fail("mean", fmt::format("leaves no probability on [0, {}] at this sd", top));
  }
  return normal;
}

double normal_share_kept(double mean, double sd) { return TruncatedNormal(mean, sd).mass(); }

}  // namespace contractlab::detail
