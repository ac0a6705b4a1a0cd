#include "contractlab/models/samples/samples_table.hpp"

#include <map>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/distributions/discrete.hpp"
#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

bool has_text(const Parameters& keys, const std::string& key) {
  return keys.has(key) && keys.setting(key).type == Setting::Type::kText;
}

std::vector<std::string> read_missing(const Parameters& keys) {
  using Type = Setting::Type;
  if (!keys.has("missing")) return {};
  const std::shared_ptr<Setting>& given = keys.setting().keys.at("missing");
  std::vector<std::string> spellings;
  for (const auto& item : given->type == Type::kList ? given->items : std::vector{given}) {
    if (item->type != Type::kText && item->type != Type::kNumber) {
      keys.fail("missing", R"(must be a list of texts or numbers, such as ["?", -999])");
    }
    spellings.push_back(item->type == Type::kText ? item->text : canonical_text(*item));
  }
  return spellings;
}

void check_listed(const Parameters& keys) {
  for (const char* key : {"file", "column", "decimal"}) {
    if (keys.has(key)) keys.fail(key, "is for a file, so it does not go with 'values'");
  }
  if (has_text(keys, "weights")) keys.fail("weights", "must be a list, as 'values' is");
  refuse_long_list(keys, "values", kMostListedSamples);
}

void read_range(const Parameters& keys, SampleRequest& request) {
  if (keys.has("range")) {
    const Interval range = read_interval(keys, "range");
    request.range = {range.low, range.high};
  }
  if (!keys.max_price()) return;
  const std::array prices = {0.0, *keys.max_price()};
  if (request.range.value_or(prices) != prices) {
    keys.fail("range", fmt::format("is [0, {}], as max_price is that; leave it out", prices[1]));
  }
  request.range = prices;
  request.clips_above = true;
}

}  // namespace

SamplesTable::SamplesTable(Parameters table)
    : keys(std::move(table)),
      ties(read_ties(keys, keys.has_old_defaults() ? Ties::kCheaper : Ties::kDearer)) {
  if (keys.has("weights")) {
    const Setting& weights = keys.setting("weights");
    request.has_one_buyer_a_row = weights.type == Setting::Type::kNumber && weights.number == 1;
  }
  if (keys.has("values")) {
    check_listed(keys);
  } else {
    file = keys.text("file");
    request.column = keys.text("column");
    if (has_text(keys, "weights")) {
      request.weights = keys.text("weights");
    } else if (keys.has("weights") && !request.has_one_buyer_a_row) {
      keys.fail("weights", "must be the name of a column, as the values are in a file, or else 1");
    }
  }
  request.clip = keys.flag("clip", false);
  request.skips_text = keys.has("skip_text") && keys.flag("skip_text", false);
  request.missing = read_missing(keys);
  if (has_text(keys, "bins")) {
    keys.choice("bins", {"none"});

  } else if (keys.has("bins")) {
    request.bins = static_cast<int>(keys.integer("bins", 1, kMostBins));
  } else if (keys.has_old_defaults() && ties == Ties::kCheaper) {
    constexpr int kEqualBinsTriedFirst = 32;
    request.bins = kEqualBinsTriedFirst;
    had_bins_chosen = true;
  }
  read_range(keys, request);
  if (keys.has("decimal")) request.decimal_mark = keys.choice("decimal", {".", ","}).front();
}

std::string SamplesTable::stored_name() const {
  return name_with(request.bins ? canonical_text(*number_setting(*request.bins, 0)) : "\"none\"");
}

// The canonical text of the table, but for what changes no bin. Long lists stand as digests.
std::string SamplesTable::name_with(const std::string& bins) const {
  std::map<std::string, std::string> texts = {{"bins", bins}};
  if (keys.max_price()) texts["max_price"] = fmt::format("{}", *keys.max_price());
  for (const auto& [key, value] : keys.setting().keys) {
    if (key == "weight" || key == "resample" || key == "bins") continue;
    const std::string text = canonical_text(*value);
    const bool is_data = keys.has("values") && (key == "values" || key == "weights");
    texts[key] = is_data ? fmt::format("\"{:016x}\"", checksum(text)) : text;
  }
  std::vector<std::string> parts;
  parts.reserve(texts.size());
  for (const auto& [key, text] : texts) parts.push_back(fmt::format("{} = {}", key, text));
  return fmt::format("{{{}}}", fmt::join(parts, ", "));
}

void SamplesTable::fail(const std::string& cause) const {
  keys.fail(keys.has("values") ? "values" : "file", cause);
}

}  // namespace contractlab::detail
