#include "contractlab/models/market.hpp"

#include <atomic>
#include <stdexcept>
#include <utility>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/features/linear_types.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/optimum/value_terms.hpp"

namespace contractlab {
namespace {

std::atomic<std::uint64_t> markets_made = 0;

}  // namespace

const detail::Rules& detail::rules_of(const Market& market) { return market.rules_; }

Market::Market(int offers, std::shared_ptr<const Buyer> buyer,
               std::shared_ptr<const Distribution> types, OfferCost cost)
    : Market(offers, std::move(buyer), std::move(types), cost, {}) {}

Market::Market(int offers, std::shared_ptr<const Buyer> buyer,
               std::shared_ptr<const Distribution> types, OfferCost cost, detail::Pricing pricing)
    : rules_{++markets_made, offers, std::move(buyer), cost, 0, pricing}, types_(std::move(types)) {
  if (offers < 1 || offers > detail::kMostOffers || !rules_.buyer || !types_) {
    throw std::invalid_argument("a market needs 1 to 64 offers, a buyer and a type distribution");
  }
  rules_.max_density = types_->max_density();
  rules_.has_atoms = !detail::atoms_of(*types_).empty();
  if (const auto* linear = detail::as_linear(*this)) {
    rules_.dimension = static_cast<int>(linear->pool().dimension());
  }
}

double Market::value(std::span<const double> contracts) const {
  if (contracts.empty()) return 0;
  const detail::ValueTerms terms(buyer(), *types_);
  detail::ValueTerms::Contract previous;
  double sum = 0;
  for (const double x : contracts) {
    const auto next = terms.contract(x);
    sum += terms.link(previous, next);
    previous = next;
  }
  return sum + terms.close(previous);
}

const Optimum& Market::optimum() const {
  if (is_solved_) return optimum_;
  // Not std::call_once, which may hang after an exception, such as an interruption.
  const std::scoped_lock lock(solving_);
  if (!is_solved_) optimum_ = detail::find_optimum(*this);
  is_solved_ = true;
  return optimum_;
}

}  // namespace contractlab
