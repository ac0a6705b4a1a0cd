#include "contractlab/models/samples/stored_samples.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace contractlab::detail {

std::string StoredSamples::content() const {
  return fmt::format("{} {} {}{}{}", range.low, range.high, fmt::join(counts, " "),
                     edges.empty() ? "" : " between ", fmt::join(edges, " "));
}

}  // namespace contractlab::detail
