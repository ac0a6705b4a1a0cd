#include "contractlab/models/buyers/adjusted_buyer.hpp"

#include <algorithm>
#include <utility>

#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/buyers/buyer_facts.hpp"
#include "contractlab/models/distributions/atoms.hpp"

namespace contractlab::detail {
namespace {

// `Base` gives the boundaries, and this the rest.
template <typename Base>
class Adjusted : public Base, public BuyerFacts {
 public:
  Adjusted(Base base, std::shared_ptr<const Buyer> buyer, double unit_cost)
      : Base(std::move(base)),
        BuyerFacts(facts_of(*buyer)),
        buyer_(std::move(buyer)),
        unit_cost_(unit_cost) {
    has_unit_cost |= unit_cost > 0;
  }

  Holder holder() const final { return buyer_->holder(); }
  double revenue(double x) const final { return buyer_->revenue(x) - unit_cost_; }
  double realised_revenue(double x, double luck) const final {
    return buyer_->realised_revenue(x, luck) - unit_cost_;
  }
  // A buyer who takes nothing costs nothing.
  Interval revenue_range() const final {
    const Interval gross = buyer_->revenue_range();
    return {std::min(0.0, gross.low - unit_cost_), std::max(0.0, gross.high - unit_cost_)};
  }
  bool is_priced() const final { return buyer_->is_priced(); }

 private:
  std::shared_ptr<const Buyer> buyer_;
  double unit_cost_;
};

class CappedBoundaries : public Buyer {
 public:
  CappedBoundaries(const Buyer& buyer, double ceiling) : buyer_(&buyer), ceiling_(ceiling) {}

  double boundary(double x, double y) const final {
    return std::min(buyer_->boundary(x, y), ceiling_);
  }
  double reach() const final { return buyer_->reach(); }

 private:
  const Buyer* buyer_;
  double ceiling_;
};

// It keeps the fast paths of the built-in buyers.
class AffineBoundaries : public AffineBuyer {
 public:
  AffineBoundaries(const AffineBuyer& buyer, double ceiling)
      : AffineBuyer(buyer), is_smooth_(buyer.is_smooth()) {
    cap_boundaries(ceiling);
  }

  bool is_smooth() const final { return is_smooth_; }

 private:
  bool is_smooth_;
};

std::shared_ptr<const Buyer> adjusted(const std::shared_ptr<const Buyer>& buyer, double unit_cost,
                                      double ceiling) {
  if (const AffineBuyer* affine = as_affine(*buyer)) {
    return std::make_shared<Adjusted<AffineBoundaries>>(AffineBoundaries(*affine, ceiling), buyer,
                                                        unit_cost);
  }
  return std::make_shared<Adjusted<CappedBoundaries>>(CappedBoundaries(*buyer, ceiling), buyer,
                                                      unit_cost);
}

}  // namespace

std::shared_ptr<const Buyer> net_of_cost(std::shared_ptr<const Buyer> buyer, double unit_cost) {
  if (unit_cost == 0) return buyer;
  return adjusted(buyer, unit_cost, 1);
}

std::shared_ptr<const Buyer> selling_at_top(std::shared_ptr<const Buyer> buyer,
                                            const Distribution& types) {
  const auto buys_at_top = [](const Atom& atom) {
    return atom.type == 1 && atom.ties == Ties::kDearer;
  };
  if (facts_of(*buyer).may_refuse_at_top || std::ranges::none_of(atoms_of(types), buys_at_top)) {
    return buyer;
  }
  return adjusted(buyer, 0, kBelowTop);
}

}  // namespace contractlab::detail
