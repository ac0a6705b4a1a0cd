#include "contractlab/engine/study/changes_reader.hpp"

#include <fmt/format.h>

#include "contractlab/models/distributions/mixture.hpp"
#include "contractlab/models/features/linear_types.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

Count read_count(const Parameters& changes) {
  changes.allow_only({"count", "toward"});
  if (changes.has_table("count")) {
    changes.fail("count", "must be a whole number or { scale, exponent }, and cannot be drawn");
  }
  return changes.integer("count", 0, kMostChanges);
}

std::vector<LaterTypes> read_stated(const Parameters& market, const TypesReader& read_types) {
  const Setting& list = market.setting("changes");
  if (list.type != Setting::Type::kList) {
    market.fail("changes", "must be [{ at, types }, ...], { count } or { count, toward }");
  }
  if (std::ssize(list.items) > kMostChanges) {
    market.fail("changes", fmt::format("there are more than {}, which is the limit", kMostChanges));
  }
  std::vector<LaterTypes> later;
  if (list.items.empty()) return later;
  for (const Parameters& change : market.tables("changes")) {
    change.allow_only({"at", "types"});
    const double at = change.number("at");
    if (at <= 0 || at >= 1) {
      change.fail("at", fmt::format("is a share of the horizon, so it must lie strictly between 0 "
                                    "and 1, and not be {}",
                                    at));
    }
    if (!later.empty() && at <= later.back().at) {
      change.fail("at", fmt::format("must be later than the change before it, at {}, and not {}",
                                    later.back().at, at));
    }
    later.push_back({at, read_types(change.table("types"))});
  }
  return later;
}

std::vector<LaterTypes> read_drift(const Parameters& changes,
                                   const std::shared_ptr<const Distribution>& first,
                                   const TypesReader& read_types) {
  const auto steps = static_cast<int>(read_count(changes));
  std::vector<LaterTypes> later;
  if (!changes.has("toward")) return later;  // no redraws
  const auto last = read_types(changes.table("toward"));
  const auto between = [&](int step) -> std::shared_ptr<const Distribution> {
    if (const auto* linear = dynamic_cast<const LinearTypes*>(first.get())) {
      return linear->toward(dynamic_cast<const LinearTypes&>(*last), 1.0 * step / steps);
    }
    return std::make_shared<Mixture>(
        std::vector<Mixture::Part>{{1.0 * (steps - step), first}, {1.0 * step, last}});
  };
  for (int step = 1; step <= steps; ++step) {
    later.push_back({step / (steps + 1.0), step < steps ? between(step) : last});
  }
  return later;
}

}  // namespace

std::vector<LaterTypes> read_changes(const Parameters& market,
                                     const std::shared_ptr<const Distribution>& first,
                                     const TypesReader& read_types) {
  if (!market.has("changes")) return {};
  std::vector<LaterTypes> later = market.has_table("changes")
                                      ? read_drift(market.table("changes"), first, read_types)
                                      : read_stated(market, read_types);
  if (later.empty()) market.setting().keys.erase("changes");
  return later;
}

std::optional<Count> read_redraws(const Parameters& market) {
  if (!market.has_table("changes")) return {};
  const Parameters changes = market.table("changes");
  if (changes.has("at") || changes.has("types")) {
    market.fail("changes", "stated changes are a list, so write [{ at = ..., types = ... }]");
  }
  const Count count = read_count(changes);
  if (changes.has("toward")) return {};
  return count;
}

}  // namespace contractlab::detail
