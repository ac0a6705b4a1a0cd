#pragma once

// The time from one change of the market to the next, as far as sales show. `thompson` learns while
// a watch looks for the change. Where many menus nearly tie, a needle could hide among them, and
// `narrowing` takes over.

#include "contractlab/algorithms/live_shop.hpp"

namespace contractlab::detail::adaptive {

// `assumed` is the shop as the learners are told of it. A season may end by correcting that.
void play_season(LiveShop& shop, Shop& assumed, RandomStream& random);

}  // namespace contractlab::detail::adaptive
