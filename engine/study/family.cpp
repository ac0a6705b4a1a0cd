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

Family::Family(const Setting& table, std::string file, std::uint64_t seed, Kinds kinds)
    : file_(std::move(file)),
      kinds_(std::move(kinds)),
      settings_(table, file_, seed, kinds_.distributions) {}

std::shared_ptr<const Family> Family::read(const Setting& table, const std::string& file,
                                           std::uint64_t seed, const Kinds& kinds,
                                           SampleLibrary& samples) {
  Family family(table, file, seed, kinds);
  if (!family.settings_.is_random()) return nullptr;
  family.bin_samples(samples);
  return std::make_shared<Family>(std::move(family));
}

// The first instance reads the files and chooses the bins, and all instances then share them.
void Family::bin_samples(SampleLibrary& samples) {
  if (!settings_.has_samples()) return;
  std::shared_ptr<const Market> first;
  blaming(0, [&] { first = read_market(draws(0).table, file_, kinds_, &samples).truth; });
  const auto plain_table_of = [&](Parameters table) {
    table.set_max_price(first->max_price());
    return samples.as_plain_table(table);
  };
  settings_.replace_samples("buyer", plain_table_of);
  samples.choose_bins_for({first, &first->buyer()}, first->offers());
  settings_.replace_samples("types", plain_table_of);
  settings_.replace_samples("changes", plain_table_of);
  samples.end_market();
  samples.take_shifted();
}

std::string Family::description() const {
  return settings_.description(make(0).with_defaults.setting());
}

std::shared_ptr<const Family> Family::among(std::vector<Candidate> candidates) const {
  for (const Candidate& candidate : candidates) {
    if (candidate.shares.size() == ranges()) continue;
    throw InputError(file_ + ": is damaged (a market that was found does not fit its family)");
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
  const Draws drawn = draws(instance);
  std::optional<Instance> made;
  blaming(instance, [&] { made = read_market(drawn.table, file_, kinds_); });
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
      also(read_market(draws.table, file_, kinds_));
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
      shares[range] = (corner >> range & 1U) != 0 ? 1 - kInsideCorner : kInsideCorner;
    }
    try_at(settings_.draw(0, shares), "at a corner of the ranges", [](const Instance&) {});
  }
}

}  // namespace contractlab::detail
