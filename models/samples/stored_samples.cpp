#include "contractlab/models/samples/stored_samples.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/distributions/histogram.hpp"

namespace contractlab::detail {

std::vector<double> StoredSamples::all_edges() const {
  return edges.empty() ? equal_edges(counts.size()) : edges;
}

std::string StoredSamples::digest() const {
  const std::string content =
      fmt::format("{} {} {}{}{}", range.low, range.high, fmt::join(counts, " "),
                  edges.empty() ? "" : " between ", fmt::join(edges, " "));
  return fmt::format("{:016x}", checksum(content));
}

}  // namespace contractlab::detail
