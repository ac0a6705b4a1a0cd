#include "contractlab/engine/study/family.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kMostRangesInCorners = 6;
constexpr std::size_t kMostRangesAtEnds = 256;
constexpr std::size_t kMostValuesNamed = 8;

std::string name_values(const std::vector<DrawnValue>& values) {
  std::string text;
  for (std::size_t i = 0; i < std::min(values.size(), kMostValuesNamed); ++i) {
    text += fmt::format("{} {} = {:.6g}", i == 0 ? ", where" : ",", printable(values[i].key),
                        values[i].value);
  }
  return values.size() > kMostValuesNamed ? text + ", ..." : text;
}

InputError located(const InputError& error, const std::string& where, const Draws& draws) {
  return InputError{fmt::format("{} ({}{})", error.what(), where, name_values(draws.ranges))};
}

}  // namespace

Family::Family(const Parameters& table, std::uint64_t seed, Kinds kinds, FeatureTable features)
    : table_(table),
      kinds_(std::move(kinds)),
      features_(std::move(features)),
      settings_(table, seed, kinds_.distributions) {}

std::shared_ptr<const Family> Family::read(const Parameters& table, std::uint64_t seed,
                                           const Kinds& kinds, const FeatureTable& features,
                                           SampleLibrary& samples) {
  Family family(table, seed, kinds, features);
  if (!family.settings_.is_random()) return nullptr;
  family.read_samples(samples);
  return std::make_shared<Family>(std::move(family));
}

// The files are read once, and all instances then share their atoms or bins.
void Family::read_samples(SampleLibrary& samples) {
  if (!settings_.has_samples()) return;
  blaming(0, [&] {
    on_own_rows_ = read_market(table_.with(draws(0).table), kinds_, features_, &samples);
  });
  const std::shared_ptr<const Market>& first = on_own_rows_->truth;
  const auto plain_table_of = [&](Parameters table) {
    table.set_max_price(first->max_price());
    table.set_old_defaults(table_.has_old_defaults());
    return samples.as_plain_table(table);
  };
  settings_.replace_samples("buyer", plain_table_of);
  samples.set_buyer({first, &first->buyer()}, first->offers());
  settings_.replace_samples("types", plain_table_of);
  settings_.replace_samples("changes", plain_table_of);
  samples.set_buyer(nullptr, 0);
  samples.take_used();
}

std::string Family::description(const Instance& any) const {
  return settings_.description(any.with_defaults.setting());
}

std::shared_ptr<const Family> Family::among(std::vector<Candidate> candidates) const {
  for (const Candidate& candidate : candidates) {
    if (candidate.shares.size() == ranges()) continue;
    table_.fail("", "is damaged (a market that was found does not fit its family)");
  }
  auto family = std::make_shared<Family>(*this);
  family->candidates_ = std::move(candidates);
  return family;
}

Draws Family::draws(Count instance) const {
  if (candidates_.empty()) return settings_.draw(instance);
  const Candidate& candidate = candidates_.at(instance);
  return settings_.draw(candidate.instance, candidate.shares);
}

Instance Family::make(Count instance) const {
  Parameters table = table_.with(draws(instance).table);
  if (instance > 0 && candidates_.empty()) {
    table.set_scrutiny(instance < *trusted_ ? Parameters::Scrutiny::kNone
                                            : Parameters::Scrutiny::kCoarse);
  }
  std::optional<Instance> made;
  blaming(instance, [&] { made = read_market(table, kinds_, features_); });
  return *made;
}

void Family::blaming(Count instance, const std::function<void()>& work) const {
  try {
    work();
  } catch (const InputError& error) {
    throw located(error, fmt::format("in instance {}", instance), draws(instance));
  }
}

void Family::check_ranges(const Check& check) const {
  const auto try_at = [&](const Draws& draws, const std::string& where, const Check& also) {
    try {
      also(read_market(table_.with(draws.table), kinds_, features_));
    } catch (const InputError& error) {
      throw located(error, where, draws);
    }
  };
  const std::size_t ranges = settings_.ranges();
  for (std::size_t range = 0; range < std::min(ranges, kMostRangesAtEnds); ++range) {
    for (const double end : {0.0, 1.0}) {
      std::vector<double> shares(ranges, 0.5);
      shares[range] = end;
      const Draws draws = settings_.draw(0, shares);
      try_at(draws, "at an end of the range of " + printable(draws.ranges[range].key), check);
    }
  }
  if (ranges < 2 || ranges > kMostRangesInCorners) return;
  for (unsigned corner = 0; corner < 1U << ranges; ++corner) {
    std::vector<double> shares(ranges);
    for (std::size_t range = 0; range < ranges; ++range) {
      // The buyer's ranges come first and change least often, since her checks are slow.
      const bool is_high = (corner >> (ranges - 1 - range) & 1U) != 0;
      shares[range] = is_high ? 1 - kInsideCorner : kInsideCorner;
    }
    try_at(settings_.draw(0, shares), "at a corner of the ranges", [](const Instance&) {});
  }
}

}  // namespace contractlab::detail
