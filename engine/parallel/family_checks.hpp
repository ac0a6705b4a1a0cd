#pragma once

#include <functional>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// Makes every instance, and refuses the first that is no valid market or that a series cannot run
// in. Then refuses a range that could give such an instance. It ends early once `must_end`
// turns true, and an instance that it has not reached is then refused only when it is played.
void check_families(
    const Study& study, int threads, const std::function<bool()>& must_end = [] { return false; });

}  // namespace contractlab::detail
