#pragma once

#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail {

// Hormann's transformed rejection with decomposition (1993), for a chance of at most 1/2 and a mean
// of at least 10. Nearly every draw here has new parameters, so unlike Boost's it works out only
// the constants that a draw comes to need. Its last test is also right up to 1e15 trials.
Count binomial_by_rejection(Count trials, double chance, RandomStream& random);

// ln P(k) - ln P(mode), with no cancellation however many the trials.
double binomial_log_ratio(double trials, double chance, double mode, double k);

}  // namespace contractlab::detail
