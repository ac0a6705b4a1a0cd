#pragma once

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// The study of some families, with each task in the markets that a search has chosen for it. In a
// round they share its trajectories equally. A market with nothing to draw stays as it is.
Study in_chosen_markets(Study study, Search search);

}  // namespace contractlab::detail
