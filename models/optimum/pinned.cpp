#include "contractlab/models/optimum/pinned.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <boost/math/tools/roots.hpp>

#include "contractlab/models/optimum/climb.hpp"

namespace contractlab::detail {
namespace {

Chain::Layer as_layer(std::vector<double> contracts) {
  std::ranges::sort(contracts);
  contracts.erase(std::unique(contracts.begin(), contracts.end()), contracts.end());
  return contracts;
}

Chain::Layer lattice_for(const Buyer& buyer, double type, std::span<const double> known) {
  constexpr int kSteps = 96;
  std::vector<double> contracts(known.begin(), known.end());
  for (int i = 1; i <= kSteps; ++i) contracts.push_back(static_cast<double>(i) / kSteps);
  // The boundary's two contracts gain most when they are furthest apart, so one may be 1.
  const auto miss = [&](double x) { return buyer.boundary(x, 1) - type; };
  if (miss(kFinestStep) * miss(1 - kFinestStep) < 0) {
    const boost::math::tools::eps_tolerance<double> close;
    contracts.push_back(
        boost::math::tools::bisect(miss, kFinestStep, 1 - kFinestStep, close).first);
  }
  return as_layer(std::move(contracts));
}

// The contracts whose boundary with one of these lies at the type.
Chain::Layer partners_of(const Buyer& buyer, const Chain::Layer& below, double type) {
  std::vector<double> partners;
  for (const double x : below) {
    if (x < 1 && std::abs(buyer.boundary(x, 1) - type) < kSameBoundary) partners.push_back(1);
    if (const auto y = contract_with_boundary(buyer, x, type)) partners.push_back(*y);
  }
  return as_layer(std::move(partners));
}

}  // namespace

std::vector<std::vector<double>> bundles_with_boundary_at(const Market& market, double type,
                                                          std::span<const double> known) {
  const Buyer& buyer = market.buyer();
  const Chain::Layer lattice = lattice_for(buyer, type, known);
  const Chain::Layer first = partners_of(buyer, {0}, type);
  const Chain::Layer later = partners_of(buyer, lattice, type);
  std::vector<std::vector<double>> bundles;
  for (int position = 0; position < market.offers(); ++position) {
    const Chain::Layer& partners = position == 0 ? first : later;
    if (partners.empty()) continue;
    std::vector<Chain::Layer> layers(market.offers(), lattice);
    layers[position] = partners;
    bundles.push_back(Chain({buyer, market.types()}, std::move(layers)).best_path().contracts);
  }
  return bundles;
}

}  // namespace contractlab::detail
