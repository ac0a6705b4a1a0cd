#pragma once

#include "contractlab/engine/stop.hpp"
#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// Makes every instance, and refuses the first that is no valid market or that a series cannot run
// in. Then refuses a range that could give such an instance. A stop cuts it short.
void check_families(const Study& study, int threads, const Stop& stop);

}  // namespace contractlab::detail
