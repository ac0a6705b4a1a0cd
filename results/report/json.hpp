#pragma once

#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/settings/setting.hpp"

template <>
struct nlohmann::adl_serializer<contractlab::Interval> {
  static void to_json(ordered_json& json, contractlab::Interval ends) {
    json = {ends.low, ends.high};
  }
};

namespace contractlab::detail {

// NaN and infinities come out as null.
using Json = nlohmann::ordered_json;

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

inline Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

inline Json sweep_as_json(const std::vector<SweptValue>& swept) {
  Json values = Json::object();
  for (const SweptValue& value : swept) {
    values[value.key] = value.number ? Json(*value.number) : Json(value.text);
  }
  return values;
}

inline Json setting_as_json(const Setting& setting) {
  using Type = Setting::Type;
  if (setting.type == Type::kBoolean) return setting.number != 0;
  if (setting.type == Type::kNumber) {
    return setting.integer ? Json(*setting.integer) : Json(setting.number);
  }
  if (setting.type == Type::kText) return setting.text;
  Json json = setting.type == Type::kList ? Json::array() : Json::object();
  for (const auto& item : items_of(setting)) json.push_back(setting_as_json(*item));
  for (const auto& [key, value] : setting.keys) json[key] = setting_as_json(*value);
  return json;
}

inline std::string printed(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace contractlab::detail
