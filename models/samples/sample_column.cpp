#include "contractlab/models/samples/sample_column.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/distributions/rows.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// The edges of numpy.linspace, to the last bit: they decide where a value on an edge goes.
std::vector<double> bin_edges(std::array<double, 2> range, int bins) {
  const double step = (range[1] - range[0]) / bins;
  std::vector<double> edges;
  for (int i = 0; i < bins; ++i) {
    const volatile double offset = i * step;  // a fused multiply-add would round differently
    edges.push_back(range[0] + offset);
  }
  edges.push_back(range[1]);
  return edges;
}

// Each bin holds its left edge. The end bins also hold all that lies beyond them.
std::vector<std::int64_t> histogram(const std::deque<double>& values,
                                    const std::vector<std::int64_t>& repeats,
                                    const std::vector<double>& edges) {
  std::vector<std::int64_t> counts(edges.size() - 1);
  const auto first_inner = edges.begin() + 1;
  auto repeat = repeats.begin();
  for (const double value : values) {
    const auto bin = std::upper_bound(first_inner, edges.end() - 1, value) - first_inner;
    counts[bin] += repeats.empty() ? 1 : *repeat++;
  }
  return counts;
}

}  // namespace

SampleColumn::SampleColumn(const SampleRequest& request, Refuse refuse)
    : request_(request),
      refuse_(std::move(refuse)),
      range_(request.range.value_or(std::array{0.0, std::numeric_limits<double>::infinity()})) {}

void SampleColumn::add(double value, std::optional<double> weight, std::int64_t place,
                       std::string_view text) {
  if (weight == 0.0) {
    ++unweighted_;
    return;
  }
  if (weight) weights_.push_back(*weight);
  values_.push_back(value);
  if (value >= range_[0] && value <= range_[1]) return;
  if (request_.clip || (request_.clips_above && value > range_[1])) {
    ++clipped_;
  } else if (outliers_++ == 0) {
    first_outlier_ = {place, text.empty() ? fmt::format("{}", value) : std::string(text)};
  }
}

Sample SampleColumn::finish() && {
  if (values_.empty()) refuse_(0, "the weights of its values must not all be 0");
  if (!request_.range) range_[1] = std::ranges::max(values_);
  const auto [low, high] = range_;
  if (high <= low) {
    refuse_(0, "no value is above 0, so the range from 0 to the largest is empty; set range");
  }
  if (outliers_ > 0) {
    refuse_(first_outlier_.line,
            fmt::format("{} is outside the range [{}, {}] (outside: {} of {} values); {}set clip = "
                        "true to count them at its ends",
                        quote(first_outlier_.text), low, high, outliers_, values_.size(),
                        request_.clips_above ? "" : "widen range, or "));
  }
  std::vector<std::int64_t> repeats = as_counts(weights_);
  std::vector<std::int64_t> counts;
  if (request_.bins) {
    const std::vector<double> edges = bin_edges(range_, *request_.bins);
    if (std::ranges::adjacent_find(edges, std::greater_equal()) != edges.end()) {
      refuse_(0, fmt::format("the range [{}, {}] is too narrow for {} bins", low, high,
                             *request_.bins));
    }
    counts = histogram(values_, repeats, edges);
  }
  return {.counts = std::move(counts),
          .range = range_,
          .skipped = skipped_,
          .skipped_text = skipped_text_,
          .clipped = clipped_,
          .values = std::move(values_),
          .repeats = std::move(repeats)};
}

}  // namespace contractlab::detail
