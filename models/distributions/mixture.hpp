#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/smooth.hpp"

namespace contractlab::detail {

class Mixture final : public MaybeSmooth, public MaybeAtoms {
 public:
  struct Part {
    double weight;
    std::shared_ptr<const Distribution> shape;
  };

  explicit Mixture(std::vector<Part> parts);

  const std::vector<Part>& parts() const { return parts_; }
  double total_weight() const { return total_; }

  double cdf(double x) const override { return average(&Distribution::cdf, x); }
  double density(double x) const override { return average(&Distribution::density, x); }
  double shortfall(double x) const override { return average(&Distribution::shortfall, x); }
  double max_density() const override;
  std::vector<double> jumps() const override;
  std::optional<Interval> units() const override;
  bool is_smooth() const override;
  std::vector<Atom> atoms() const override;

 private:
  double average(double (Distribution::*property)(double) const, double x) const {
    double sum = 0;
    for (const Part& part : parts_) sum += part.weight * (*part.shape.*property)(x);
    return sum / total_;
  }

  std::vector<Part> parts_;
  double total_ = 0;
};

}  // namespace contractlab::detail
