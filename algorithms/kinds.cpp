#include "contractlab/algorithms/kinds.hpp"

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/baselines/baselines.hpp"
#include "contractlab/algorithms/clairvoyant/clairvoyant.hpp"
#include "contractlab/algorithms/narrowing/narrowing.hpp"
#include "contractlab/algorithms/thompson/thompson.hpp"
#include "contractlab/algorithms/type_learning/type_learner.hpp"
#include "contractlab/models/buyers/buyers.hpp"
#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/hard_markets.hpp"

namespace contractlab {

Kinds builtin_kinds() {
  Kinds kinds;
  detail::add_builtin_distributions(kinds.distributions);
  detail::add_hard_markets(kinds.distributions);
  detail::add_builtin_buyers(kinds.buyers);
  detail::add_type_learners(kinds.algorithms);
  detail::add_clairvoyant(kinds.algorithms);
  detail::add_ucb(kinds.algorithms);
  detail::add_hoo(kinds.algorithms);
  detail::add_linear(kinds.algorithms);
  detail::add_commit(kinds.algorithms);
  detail::add_ucb2(kinds.algorithms);
  detail::add_elimination(kinds.algorithms);
  detail::add_thompson(kinds.algorithms);
  detail::add_baselines(kinds.algorithms);
  detail::add_narrowing(kinds.algorithms);
  kinds.algorithms.mark_builtin();
  // These came after the first release, so a program may have kinds of the same names.
  for (const char* name : {"equal-revenue", "needle"}) kinds.distributions.make_replaceable(name);
  kinds.buyers.make_replaceable("posted-price");
  for (const char* name : {"commit", "ucb2", "elimination", "thompson", "beta-thompson", "kl-ucb",
                           "exp3", "narrowing"}) {
    kinds.algorithms.make_replaceable(name);
  }
  return kinds;
}

}  // namespace contractlab
