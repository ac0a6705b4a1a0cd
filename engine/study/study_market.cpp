#include "contractlab/engine/study/study_market.hpp"

#include <utility>

#include <boost/algorithm/string/erase.hpp>
#include <fmt/format.h>

#include "contractlab/engine/study/family.hpp"
#include "contractlab/engine/study/horizon_rules.hpp"
#include "contractlab/models/checksum.hpp"
#include "contractlab/models/sales/sales_kind.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// One number, range or rule for all the slopes stands for a list with one for each feature.
// NOLINTNEXTLINE(misc-no-recursion): a study's nesting is limited
void list_slopes(Setting& table, Count dimension) {
  for (const auto& item : table.items) list_slopes(*item, dimension);
  for (auto& [key, value] : table.keys) {
    if (key != "slopes" || value->type == Setting::Type::kList) {
      list_slopes(*value, dimension);
      continue;
    }
    const std::shared_ptr<Setting> each = std::exchange(value, list_setting({}, value->line));
    for (Count i = 0; i < dimension; ++i) value->items.push_back(deep_copy(*each));
  }
}

// It leaves the horizons out, so that a study can gain some and keep its work. But the data of a
// sample, and whether a normal is truncated, show only in the markets themselves.
std::string shared_description(const Setting& written, const std::vector<StudyMarket>& markets) {
  std::string description = canonical_text(written);
  boost::algorithm::erase_all(description, ", truncated = true");
  if (markets.front().description.find("truncated = false") != std::string::npos) {
    boost::algorithm::erase_all(description, ", truncated = false");
    description += " with the buyers outside its range";
  }
  const bool has_data = lower_case(description).find(R"(kind = "samples")") != std::string::npos;
  if (!has_data && !written.keys.contains("features")) return description;
  std::uint64_t digest = 0;
  for (const StudyMarket& market : markets) digest = checksum(market.description, digest);
  return fmt::format("{} with the bins {:016x}", description, digest);
}

}  // namespace

std::string StudyMarket::title() const {
  std::string text = own_label;
  for (const SweptValue& value : swept) {
    if (!text.empty()) text += ", ";
    if (!value.is_label) text += value.key.substr(value.key.find('.') + 1) + "=";
    text += value.text;
  }
  return text;
}

void blaming_horizon(std::optional<Count> horizon, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    if (!horizon) throw;
    throw InputError(fmt::format("{} (at the horizon {})", error.what(), human_count(*horizon)));
  }
}

StudyMarket StudyMarketReader::read_table(const Parameters& keys, const FeatureTable& features,
                                          const Sweep::Point& point) const {
  if (auto family = Family::read(keys, seed, kinds, features, samples)) {
    const Instance first = family->make(0);
    return {first,           family->description(first), point.values, point.label,
            point.own_label, std::move(family)};
  }
  seed_pool(keys.setting(), seed, 0);
  const Instance only = read_market(keys, kinds, features, &samples);
  return {only, only.description, point.values, point.label, point.own_label};
}

StudyMarket StudyMarketReader::read(const Sweep::Point& point) const {
  const Parameters keys = table.with(point.table);
  if (kinds.distributions.is_builtin("sales")) {
    list_sales_logs(keys, samples.folder(), samples.stored(), samples.notes());
  }
  const FeatureTable features = read_feature_table(keys, samples.folder(), samples.stored());
  if (keys.has("features")) {
    list_slopes(keys.setting(),
                features.pool ? static_cast<Count>(features.pool->dimension())
                              : keys.table("features").integer("dimension", 1, kMostFeatures));
  }
  const HorizonRules rules(keys, kinds);
  if (rules.is_empty()) return read_table(keys, features, point);
  if (horizons.empty()) keys.fail("", "depends on the horizon, so give `horizons` or --horizon");

  std::vector<StudyMarket> markets;
  for (const Count horizon : horizons) {
    blaming_horizon(horizon, [&] {
      Parameters own = keys.with(rules.table_at(horizon));
      own.set_horizon(horizon);
      StudyMarket& market = markets.emplace_back(read_table(own, features, point));
      market.horizon = horizon;
      if (market.first.truth->types().units() != markets.front().first.truth->types().units()) {
        keys.fail("types", "its units must be the same at every horizon");
      }
      if (market.family) market.family->check_ranges([](const Instance&) {});
    });
  }
  const std::string description = shared_description(*point.table, markets);
  for (StudyMarket& market : markets) market.description = description;
  StudyMarket whole = markets.back();
  whole.by_horizon = std::move(markets);
  return whole;
}

}  // namespace contractlab::detail
