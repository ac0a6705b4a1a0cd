#include "contractlab/models/samples/stored_samples.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/distributions/histogram.hpp"

namespace contractlab::detail {

bool StoredSamples::is_damaged() const {
  if (counts.empty() || std::ranges::min(counts) < 0 || std::ranges::max(counts) == 0) return true;
  if (values.empty()) return !edges.empty() && !are_edges(edges, counts.size());
  const auto is_type = [](double value) { return value >= 0 && value <= 1; };
  return values.size() != counts.size() || !std::ranges::all_of(values, is_type);
}

std::vector<double> StoredSamples::all_edges() const {
  return edges.empty() ? equal_edges(counts.size()) : edges;
}

std::string StoredSamples::digest() const {
  if (columns > 0) {
    const auto bytes = [](const std::vector<double>& numbers) {
      return std::string_view(reinterpret_cast<const char*>(numbers.data()),
                              numbers.size() * sizeof(double));
    };
    return fmt::format("{:016x}", checksum(bytes(values), checksum(bytes(edges), columns)));
  }
  const std::string content =
      fmt::format("{} {} {}{}{}{}{}", range.low, range.high, fmt::join(counts, " "),
                  edges.empty() ? "" : " between ", fmt::join(edges, " "),
                  values.empty() ? "" : " at ", fmt::join(values, " "));
  return fmt::format("{:016x}", checksum(content));
}

}  // namespace contractlab::detail
