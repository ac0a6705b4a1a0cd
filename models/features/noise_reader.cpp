#include <algorithm>

#include "contractlab/models/distributions/curves.hpp"
#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/piecewise_cdf.hpp"
#include "contractlab/models/features/noise.hpp"

namespace contractlab::detail {
namespace {

using NoiseParts = std::vector<Noise::Part>;

constexpr Range kPlace = {-1e15, 1e15};
constexpr std::size_t kMostNoiseValues = 1000;

NoiseParts read_noise_values(const Parameters& keys) {
  refuse_long_list(keys, "values", kMostNoiseValues);
  const std::vector<double> values = keys.numbers("values", kPlace);
  const std::vector<double> weights = read_weights(keys, values.size());
  NoiseParts parts;
  for (std::size_t i = 0; i < values.size(); ++i) {
    parts.push_back({Noise::Shape::kAtom, values[i], 0, weights[i]});
  }
  return parts;
}

// NOLINTNEXTLINE(misc-no-recursion): a study's nesting is limited
NoiseParts read_noise_parts(const Parameters& keys, const std::vector<std::string>& other_keys) {
  using Shape = Noise::Shape;
  const std::string kind =
      keys.choice("kind", {"normal", "logistic", "uniform", "discrete", "mixture", "tabulated"});
  const auto allow = [&](std::vector<std::string> own) {
    own.emplace_back("kind");
    own.insert(own.end(), other_keys.begin(), other_keys.end());
    keys.allow_only(own);
  };
  if (kind == "normal" || kind == "logistic") {
    const char* spread = kind == "normal" ? "sd" : "scale";
    allow({"mean", spread});
    return {{kind == "normal" ? Shape::kNormal : Shape::kLogistic, keys.number("mean", kPlace, 0),
             keys.number(spread, Range::above(0, kPlace.high))}};
  }
  if (kind == "uniform") {
    allow({"low", "high"});
    const double low = keys.number("low", kPlace);
    return {{Shape::kUniform, low, keys.number("high", Range::above(low, kPlace.high)) - low}};
  }
  if (kind == "discrete") {
    allow({"values", "weights"});
    return read_noise_values(keys);
  }
  if (kind == "tabulated") {
    allow({"low", "edges", "cdf", "name"});
    const double width = keys.numbers("edges", {0, 1e100}).back();
    return {{Shape::kTable, keys.number("low", kPlace), width, 1,
             std::make_shared<PiecewiseCdf>(read_cdf_table(keys, width), width)}};
  }
  allow({"parts"});
  NoiseParts all;
  for (const Parameters& table : keys.tables("parts")) {
    const Noise own(read_noise_parts(table, {"weight"}));
    for (Noise::Part part : own.parts()) {
      part.weight *= table.number("weight", {0, 1e100});
      if (part.weight > 0) all.push_back(std::move(part));
    }
  }
  if (all.empty()) keys.fail("parts", "at least one weight must be above 0");
  return all;
}

}  // namespace

Noise Noise::read(const Parameters& keys) { return Noise(read_noise_parts(keys, {})); }

}  // namespace contractlab::detail
