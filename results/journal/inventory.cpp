#include "contractlab/results/journal/inventory.hpp"

#include <nlohmann/json.hpp>

#include "contractlab/models/checksum.hpp"

namespace contractlab::detail {

void to_json(nlohmann::json& json, const Inventory::Entry& entry) {
  json = {{"name", entry.name},        {"market", entry.market},   {"seller", entry.seller},
          {"engine", entry.engine},    {"repeats", entry.repeats}, {"probes", entry.probes},
          {"horizons", entry.horizons}};
  if (!entry.found.empty()) json["found"] = entry.found;
}

void from_json(const nlohmann::json& json, Inventory::Entry& entry) {
  entry = {json.at("name"),     json.at("market"),
           json.at("seller"),   json.at("engine"),
           json.at("repeats"),  json.at("probes"),
           json.at("horizons"), json.value("found", std::vector<std::string>())};
}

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

std::vector<std::string> found_markets(const Study& study, const Series& series) {
  std::vector<std::string> found;
  if (!study.is_searched()) return found;
  for (const auto& [horizon, markets] : study.search->chosen.at(series.name)) {
    if (series.chosen.contains(horizon)) found.push_back(markets.front().encode());
  }
  return found;
}

Inventory inventory_of(const Study& study) {
  Inventory inventory = {study.seed, study.checkpoints, {}};
  for (const Series& series : study.series) {
    const StudyMarket& market = study.markets[series.market];
    inventory.series.push_back(
        {series.name, checksum(market.description), checksum(series.behaviour), series.engine->name,
         market.family ? study.repeats : 0, series.engine->is_exact ? 0 : study.probes,
         series.horizons, found_markets(study, series)});
  }
  return inventory;
}

}  // namespace contractlab::detail
