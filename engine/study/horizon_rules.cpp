#include "contractlab/engine/study/horizon_rules.hpp"

#include <cmath>
#include <utility>

namespace contractlab::detail {
namespace {

bool is_users_kind(const std::string& kind, const Kinds& kinds) {
  const auto is_users = [&](const auto& among) {
    return among.has(kind) && !among.is_builtin(kind);
  };
  return is_users(kinds.distributions) || is_users(kinds.buyers);
}

}  // namespace

HorizonRules::HorizonRules(const Parameters& market, const Kinds& kinds)
    : market_(market), kinds_(kinds) {
  for (const char* key : {"buyer", "types", "cost", "unit_cost", "changes"}) {
    if (market.has(key)) find_under(market, key, {}, false);
  }
}

void HorizonRules::find_under(const Parameters& table, const std::string& key,
                              std::vector<std::string> path, bool is_users) {
  path.push_back(key);
  if (table.has_table(key)) return find(table.table(key), std::move(path), is_users);
  const auto& items = table.setting(key).items;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i]->type != Setting::Type::kTable) continue;
    std::vector<std::string> inner = path;
    inner.push_back(std::to_string(i + 1));
    find(table.with(items[i]), std::move(inner), is_users && key != "between");
  }
}

// The offer cost, a formula's numbers, and a table of a user's own kind may have these two keys
// with meanings of their own.
void HorizonRules::find(const Parameters& table, std::vector<std::string> path, bool is_users) {
  if (table.has("kind")) {
    is_users = is_users_kind(table.written_kind(), kinds_);
  } else if (!is_users && path != std::vector<std::string>{"cost"} && path.back() != "with" &&
             (table.has("scale") || table.has("exponent"))) {
    table.allow_only({"scale", "exponent"});
    rules_.push_back({std::move(path), {table.number("scale"), table.number("exponent", {-4, 4})}});
    return;
  }
  for (const auto& entry : table.setting().keys) find_under(table, entry.first, path, is_users);
}

std::shared_ptr<Setting> HorizonRules::table_at(Count horizon) const {
  std::shared_ptr<Setting> table = deep_copy(market_.setting());
  for (const Rule& rule : rules_) {
    std::shared_ptr<Setting>& slot = *find_slot(table, rule.path, 0);
    const bool is_count = rule.path == std::vector<std::string>{"changes", "count"};
    const double value = rule.value.at(horizon);
    slot = number_setting(is_count ? std::round(value) : value, slot->line);
  }
  return table;
}

}  // namespace contractlab::detail
