#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include <tbb/parallel_pipeline.h>

#include "contractlab/engine/parallel/runner.hpp"

namespace contractlab::detail {

// Makes `count` things on several threads, at most `at_once` at a time, and hands them to `take`
// one by one and in order, as HDF5 needs. Throws Interrupted after a stop.
template <typename Make, typename Take>
void make_in_order(std::size_t count, int threads, Count at_once, const Stop& stop, Make make,
                   Take take) {
  using Made = decltype(make(count));
  // Owned here, since the pipeline would leak those under way when a stage throws.
  std::vector<std::unique_ptr<Made>> made(count);
  std::size_t next = 0;
  const auto begin = [&](tbb::flow_control& flow) {
    if (next < count && stop.requested()) throw Interrupted();
    if (next == count) flow.stop();
    return next++;
  };
  const auto work = [&](std::size_t index) {
    made[index] = std::make_unique<Made>(make(index));
    return index;
  };
  const auto end = [&](std::size_t index) { take(index, *std::exchange(made[index], nullptr)); };
  with_threads(threads, [&] {
    using Mode = tbb::filter_mode;
    tbb::parallel_pipeline(std::clamp<Count>(at_once, 1, std::min(2 * threads, 16)),
                           tbb::make_filter<void, std::size_t>(Mode::serial_in_order, begin) &
                               tbb::make_filter<std::size_t, std::size_t>(Mode::parallel, work) &
                               tbb::make_filter<std::size_t, void>(Mode::serial_in_order, end));
  });
}

}  // namespace contractlab::detail
