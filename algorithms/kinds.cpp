#include "contractlab/algorithms/kinds.hpp"

#include "contractlab/algorithms/builtin_sellers.hpp"
#include "contractlab/models/buyers/buyers.hpp"
#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/hard_markets.hpp"

namespace contractlab {
namespace {

// No seller may see the truth, so the environment plays this one itself.
struct Clairvoyant final : Algorithm {
  Outline outline(const Shop& /*shop*/) const override {
    return {.seconds_per_step = 0, .is_clairvoyant = true};
  }
};

}  // namespace

Kinds builtin_kinds() {
  Kinds kinds;
  detail::add_builtin_distributions(kinds.distributions);
  detail::add_hard_markets(kinds.distributions);
  detail::add_builtin_buyers(kinds.buyers);
  detail::add_type_learners(kinds.algorithms);
  kinds.algorithms.add(
      {"clairvoyant",
       "knows the distribution and offers the best menu",
       {},
       [](const Parameters& /*keys*/) { return std::make_shared<Clairvoyant>(); }});
  detail::add_hoo(kinds.algorithms);
  detail::add_linear(kinds.algorithms);
  detail::add_commit(kinds.algorithms);
  detail::add_ucb2(kinds.algorithms);
  detail::add_elimination(kinds.algorithms);
  detail::add_thompson(kinds.algorithms);
  detail::add_baselines(kinds.algorithms);
  detail::add_fixed(kinds.algorithms);
  detail::add_parametric_sellers(kinds.algorithms);
  detail::add_narrowing(kinds.algorithms);
  detail::add_adaptive(kinds.algorithms);
  detail::add_likelihood_sellers(kinds.algorithms);
  detail::add_ellipsoid(kinds.algorithms);
  detail::add_exploring_sellers(kinds.algorithms);
  detail::add_stock_sellers(kinds.algorithms);
  kinds.algorithms.mark_builtin();
  kinds.buyers.mark_builtin();
  kinds.distributions.mark_builtin();
  return kinds;
}

}  // namespace contractlab
