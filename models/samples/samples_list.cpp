#include "contractlab/models/samples/samples_list.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/samples/missing_cells.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/setting.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

class ListedNumbers {
 public:
  ListedNumbers(const Parameters& keys, std::string key, const MissingCells& missing)
      : keys_(keys), key_(std::move(key)), list_(keys.setting(key_)), missing_(missing) {
    if (list_.items.empty()) keys.fail(key_, "must be a list of one or more numbers");
  }

  std::int64_t size() const { return std::ssize(list_.items); }

  bool has_text(std::int64_t place) const {
    const Setting& item = *list_.items[place - 1];
    return item.type == Setting::Type::kText && !missing_.has(trim(item.text));
  }

  // Places count from 1. An empty cell has no number.
  std::optional<double> at(std::int64_t place) const {
    const Setting& item = *list_.items[place - 1];
    if (item.type == Setting::Type::kText && missing_.has(trim(item.text))) return {};
    if (item.type != Setting::Type::kNumber || std::isinf(item.number)) {
      refuse(place, fmt::format("{} is not a finite number; correct it, {}",
                                printable(canonical_text(item)), kHowToSkipText));
    }
    if (std::isnan(item.number) || missing_.has(item.number)) return {};
    return item.number;
  }

  [[noreturn]] void refuse(std::int64_t place, const std::string& cause) const {
    keys_.fail(key_, place > 0 ? fmt::format("item {}: {}", place, cause) : cause);
  }

 private:
  const Parameters& keys_;
  std::string key_;
  const Setting& list_;
  const MissingCells& missing_;
};

}  // namespace

Sample read_listed_sample(const Parameters& keys, const SampleRequest& request) {
  const MissingCells missing(request.missing);
  const ListedNumbers values(keys, "values", missing);
  std::optional<ListedNumbers> weights;
  if (keys.has("weights") && !request.has_one_buyer_a_row &&
      weights.emplace(keys, "weights", missing).size() != values.size()) {
    weights->refuse(0, fmt::format("has {} for {}", counted(weights->size(), "weight"),
                                   counted(values.size(), "value")));
  }
  SampleColumn column(
      request, [&](std::int64_t place, const std::string& cause) { values.refuse(place, cause); });
  for (std::int64_t place = 1; place <= values.size(); ++place) {
    if (request.skips_text && (values.has_text(place) || (weights && weights->has_text(place)))) {
      column.skip_text();
      continue;
    }
    const std::optional<double> value = values.at(place);
    const std::optional<double> weight = weights ? weights->at(place) : std::nullopt;
    if (weight && (*weight < 0 || *weight > kLargestWeight)) {
      weights->refuse(place, fmt::format("must be from 0 to {}, not {}", kLargestWeight, *weight));
    }
    value && (weight || !weights) ? column.add(*value, weight, place, "") : column.skip();
  }
  if (column.is_empty()) values.refuse(0, "all of them are missing");
  return std::move(column).finish();
}

}  // namespace contractlab::detail
