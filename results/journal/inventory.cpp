#include "contractlab/results/journal/inventory.hpp"

#include <nlohmann/json.hpp>

#include "contractlab/models/checksum.hpp"

namespace contractlab::detail {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Inventory::Entry, name, market, seller, engine, repeats, probes,
                                   horizons)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Inventory, seed, checkpoints, series)

std::string Inventory::encode() const {
  return nlohmann::json(*this).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::optional<Inventory> Inventory::decode(const std::string& text) {
  try {
    return nlohmann::json::parse(text).get<Inventory>();
  } catch (const nlohmann::json::exception&) {
    return {};
  }
}

Inventory inventory_of(const Study& study) {
  Inventory inventory = {study.seed, study.checkpoints, {}};
  for (const Series& series : study.series) {
    const StudyMarket& market = study.markets[series.market];
    inventory.series.push_back({series.name, checksum(market.description),
                                checksum(series.behaviour), series.engine->name,
                                market.family ? study.repeats : 0,
                                series.engine->is_exact ? 0 : study.probes, series.horizons});
  }
  return inventory;
}

}  // namespace contractlab::detail
