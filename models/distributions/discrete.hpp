#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/rows.hpp"

namespace contractlab::detail {

// Types that are nothing but atoms.
class Discrete final : public Distribution, public MaybeAtoms {
 public:
  struct Origin {
    std::optional<Interval> units = {};
    std::shared_ptr<const Rows> sample = {};  // whose rows it plays, unless it is a whole market
    bool is_capped = false;                   // some values lay above the top
  };

  Discrete(std::shared_ptr<const Rows> rows, Origin origin)
      : rows_(std::move(rows)), origin_(std::move(origin)) {}

  double cdf(double x) const override { return rows_->cdf(x); }
  double density(double /*x*/) const override { return 0; }
  double max_density() const override { return rows_->max_density(); }
  double shortfall(double x) const override { return rows_->shortfall(x); }
  std::vector<double> jumps() const override { return rows_->jumps(); }
  std::optional<Interval> units() const override { return origin_.units; }
  std::vector<Atom> atoms() const override;

  const std::shared_ptr<const Rows>& sample() const { return origin_.sample; }

 private:
  std::shared_ptr<const Rows> rows_;
  Origin origin_;
};

std::shared_ptr<const Distribution> read_discrete(const Parameters& keys,
                                                  const Distributions& kinds);

// The key `ties`. Its default is not written into the table.
Ties read_ties(const Parameters& keys, Ties fallback);

}  // namespace contractlab::detail
