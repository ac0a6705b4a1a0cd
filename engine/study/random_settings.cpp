#include "contractlab/engine/study/random_settings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include <boost/random/gamma_distribution.hpp>
#include <fmt/format.h>

#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/engine/study/changes_reader.hpp"
#include "contractlab/models/checksum.hpp"
#include "contractlab/models/features/pool.hpp"
#include "contractlab/models/sales/sales_kind.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr const char* kDirichlet = "dirichlet";

double concentration_of(const Parameters& keys) {
  return keys.number("concentration", {1e-6, 1e9}, 1);
}

std::vector<double> draw_dirichlet(const Parameters& keys, RandomStream& random) {
  std::vector<double> weights(keys.integer("bins", 1, kMostBins));
  const double concentration = concentration_of(keys);
  // Gamma(c) is Gamma(c + 1) * U^(1/c). In logarithms it does not round to 0 where c is small.
  boost::random::gamma_distribution<> gamma(concentration + 1);
  for (double& weight : weights) {
    weight = std::log(gamma(random));
    weight += std::log1p(-random.uniform()) / concentration;
  }
  const double largest = std::ranges::max(weights);
  double total = 0;
  for (double& weight : weights) total += weight = std::exp(weight - largest);
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace

RandomSettings::NumberRange::NumberRange(const Parameters& keys) {
  keys.allow_only({"between", "log"});
  const std::vector<double> ends = keys.numbers("between");
  if (ends.size() != 2 || ends[0] > ends[1]) {
    keys.fail("between", "must be [low, high], with low at most high");
  }
  low = ends[0];
  high = ends[1];
  is_logarithmic = keys.flag("log", false);
  if (is_logarithmic && low <= 0) keys.fail("between", "must be above 0, since log = true");
}

double RandomSettings::NumberRange::at(double share) const {
  if (!is_logarithmic || share == 0 || share == 1) return std::lerp(low, high, share);
  return std::clamp(std::exp(std::lerp(std::log(low), std::log(high), share)), low, high);
}

RandomSettings::Place RandomSettings::Place::child(const std::string& step,
                                                   const std::string& shown_step) const {
  Place inner = {path, shown + shown_step, key + "." + step};
  inner.path.push_back(step);
  return inner;
}

std::shared_ptr<Setting>& RandomSettings::Place::in(std::shared_ptr<Setting>& market) const {
  return *find_slot(market, path, 0);
}

RandomSettings::RandomSettings(const Parameters& market, std::uint64_t seed,
                               const Distributions& kinds)
    : table_(deep_copy(market.setting())), file_(market.file()), seed_(seed) {
  const Parameters keys = market.with(table_);
  redraws_ = read_redraws(keys).value_or(0);
  for (const std::string key :
       {"buyer", "types", "cost", "unit_cost", "changes", "features", "stock"}) {
    if (table_->keys.contains(key)) {
      find_places(table_->keys.at(key), {{key}, "market." + key, "market." + key}, kinds);
    }
  }
  const auto is_redrawn = [](const Place& place) {
    return place.is_of_types() && place.kind != Place::Kind::kSamples;
  };
  if (redraws_ > 0 && std::ranges::none_of(places_, is_redrawn)) {
    keys.fail("changes",
              "draws the types afresh, but they have no range to draw from; give one of their "
              "numbers as { between = [low, high] }, or state each change as { at, types }");
  }
}

void RandomSettings::find_places(const std::shared_ptr<Setting>& setting, Place place,
                                 const Distributions& kinds) {
  const Parameters keys(setting, file_, place.shown);
  const std::string kind = kinds.is_builtin(keys.written_kind()) ? keys.written_kind() : "";
  if (keys.has("between") && !keys.has("kind")) {
    place.range.emplace(keys);
    places_.push_back(std::move(place));
    return;
  }
  for (std::size_t i = 1; i <= setting->items.size(); ++i) {
    if (setting->items[i - 1]->type == Setting::Type::kNumber) continue;  // there may be a million
    find_places(setting->items[i - 1], place.child(std::to_string(i), fmt::format("[{}]", i)),
                kinds);
  }
  for (const auto& [key, value] : setting->keys) {
    const std::size_t found = places_.size();
    find_places(value, place.child(key, "." + printable(key)), kinds);
    if (kind == "samples" && key != "weight" && places_.size() > found) {
      keys.fail(
          key,
          "cannot be drawn, since all instances share the data; use [sweep], or resample = true");
    }
  }
  if (kind == "samples") {
    place.kind = keys.has("resample") && keys.flag("resample", false) ? Place::Kind::kResampled
                                                                      : Place::Kind::kSamples;
    places_.push_back(std::move(place));
  } else if (kind == "sales" && keys.has("resample")) {
    place.kind = Place::Kind::kSales;
    places_.push_back(std::move(place));
  } else if (kind == kDirichlet) {
    keys.allow_only({"kind", "bins", "concentration", "weight"});
    place.kind = Place::Kind::kDirichlet;
    places_.push_back(std::move(place));
  }
}

bool RandomSettings::is_random() const {
  return std::ranges::count(places_, Place::Kind::kSamples, &Place::kind) < std::ssize(places_);
}

bool RandomSettings::has_samples() const {
  return std::ranges::any_of(places_, &Place::is_samples);
}

std::size_t RandomSettings::ranges() const {
  return std::ranges::count(places_, Place::Kind::kRange, &Place::kind);
}

std::string RandomSettings::description(const Setting& instance) const {
  std::shared_ptr<Setting> described = deep_copy(instance);
  std::shared_ptr<Setting> written = deep_copy(*table_);
  for (const Place& place : places_) {
    const Parameters keys(place.in(written), file_, place.shown);
    if (place.kind == Place::Kind::kRange) keys.flag("log", false);
    if (place.kind == Place::Kind::kDirichlet && !keys.has("concentration")) concentration_of(keys);
    // A drift of no steps is not in the instance.
    if (described->keys.contains(place.path.front())) place.in(described) = place.in(written);
  }
  if (redraws_ > 0) described->keys["changes"] = written->keys.at("changes");
  return canonical_text(*described);
}

void RandomSettings::replace_samples(
    const std::string& under, const std::function<Setting(const Parameters&)>& plain_table_of) {
  for (const Place& place : places_) {
    if (!place.is_samples() || place.path.front() != under) continue;
    std::shared_ptr<Setting>& slot = place.in(table_);
    auto plain = std::make_shared<Setting>(plain_table_of({deep_copy(*slot), file_, place.shown}));
    if (place.kind == Place::Kind::kResampled) {
      plain->keys["resample"] = slot->keys.at("resample");
    }
    slot = std::move(plain);
  }
}

void RandomSettings::draw_place(const Place& place, Count instance, Count redraw,
                                std::span<const double> shares, Draws& draws) const {
  std::shared_ptr<Setting>& slot = place.in(draws.table);
  const auto keys = [&] { return Parameters(slot, file_, place.shown); };
  const std::string& key = place.key;
  // No trajectory has the horizon 0, so these streams are apart from all others.
  RandomStream random({.seed = seed_,
                       .market = checksum(key, redraw),
                       .trajectory = static_cast<std::uint64_t>(instance)});
  const auto put_weights = [&](const std::vector<double>& weights) {
    slot->keys["weights"] = list_setting(weights, slot->line);
    for (std::size_t i = 0; i < weights.size() && redraw == 0; ++i) {
      draws.weights.push_back({fmt::format("{}.weights.{}", key, i + 1), weights[i]});
    }
  };
  if (place.kind == Place::Kind::kRange) {
    const double share = shares.empty() ? random.uniform() : shares[draws.ranges.size()];
    draws.ranges.push_back({key, place.range.value().at(share)});
    slot = number_setting(draws.ranges.back().value, slot->line);
  } else if (place.kind == Place::Kind::kDirichlet) {
    put_weights(draw_dirichlet(keys(), random));
    slot->keys.erase("bins");
    slot->keys.erase("concentration");
    slot->keys.at("kind")->text = "histogram";
  } else if (place.kind == Place::Kind::kSales) {
    resample_sales(keys(), random);
  } else if (keys().written_kind() != "samples") {
    slot->keys.erase("resample");
    if (place.kind == Place::Kind::kResampled) {
      put_weights(resampled(keys().numbers("weights"), random));
    }
  }
}

std::shared_ptr<Setting> RandomSettings::redrawn_changes(Count instance) const {
  const int line = table_->keys.at("changes")->line;
  RandomStream random({.seed = seed_,
                       .market = checksum("market.changes"),
                       .trajectory = static_cast<std::uint64_t>(instance)});
  std::set<double> times = {0};
  while (std::ssize(times) <= redraws_) times.insert(random.uniform());
  times.erase(0);

  auto changes = list_setting({}, line);
  for (const double at : times) {
    Draws change = {std::make_shared<Setting>(Setting{.line = line})};
    change.table->keys = {{"at", number_setting(at, line)},
                          {"types", deep_copy(*table_->keys.at("types"))}};
    for (const Place& place : places_) {
      if (place.is_of_types()) {
        draw_place(place, instance, 1 + std::ssize(changes->items), {}, change);
      }
    }
    changes->items.push_back(change.table);
  }
  return changes;
}

Draws RandomSettings::draw(Count instance, std::span<const double> shares) const {
  Draws draws = {deep_copy(*table_)};
  seed_pool(*draws.table, seed_, instance);
  for (const Place& place : places_) draw_place(place, instance, 0, shares, draws);
  if (redraws_ > 0) draws.table->keys["changes"] = redrawn_changes(instance);
  return draws;
}

Distributions::Kind dirichlet_kind() {
  return {kDirichlet,
          "a histogram whose weights are drawn for each instance",
          {"bins", "concentration"},
          {}};
}

}  // namespace contractlab::detail
