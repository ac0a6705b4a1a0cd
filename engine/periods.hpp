#pragma once

#include <memory>
#include <span>
#include <vector>

#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// A market whose types change is a list of markets that differ only in their types.
struct Change {
  double at;  // the share of the horizon after which it holds; 0 for the first types
  std::shared_ptr<const Market> market;
};

// The buyers in a row who have the same types.
struct Period {
  Count until;  // the time of the last
  std::shared_ptr<const Market> market;
};

// How many of the horizon's buyers come before a change at this share.
Count buyers_before(double share, Count horizon);

// Those that have any buyers.
std::vector<Period> periods_of(std::span<const Change> changes, Count horizon);

// The position of the period that holds this time.
std::size_t period_at(std::span<const Period> periods, Count time);

// What a clairvoyant earns in all.
double best_revenue(std::span<const Period> periods);

}  // namespace contractlab::detail
