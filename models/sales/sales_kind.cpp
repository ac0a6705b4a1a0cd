#include "contractlab/models/sales/sales_kind.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/distributions/discrete.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/distributions/mixture.hpp"
#include "contractlab/models/sales/shares.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

constexpr std::array kLogKeys = {"price", "shown", "sold"};

std::vector<double> as_matrix(const SalesLog& log) {
  std::vector<double> matrix;
  for (const TriedPrice& tried : log) {
    matrix.insert(matrix.end(),
                  {tried.price, static_cast<double>(tried.shown), static_cast<double>(tried.sold)});
  }
  return matrix;
}

void put_lists(Setting& table, const std::vector<double>& matrix) {
  for (const char* key : {"file", "decimal", "skip_text"}) table.keys.erase(key);
  for (std::size_t column = 0; column < kLogKeys.size(); ++column) {
    std::vector<double> list;
    for (std::size_t i = column; i < matrix.size(); i += kLogKeys.size()) list.push_back(matrix[i]);
    table.keys[kLogKeys.at(column)] = list_setting(list, table.line);
  }
}

void list_log(const Parameters& keys, const std::optional<std::filesystem::path>& folder,
              std::vector<StoredSamples>& stored, const Notes& notes) {
  std::vector<std::string> allowed = sales_kind().keys;
  allowed.insert(allowed.end(), {"kind", "weight"});
  keys.allow_only(allowed);
  Setting& table = keys.setting();
  if (table.keys.contains("resample") && !keys.flag("resample", false)) {
    table.keys.erase("resample");
  }
  if (!keys.has("file")) {
    put_lists(table, as_matrix(read_sales_log(keys, {}, notes)));
    return;
  }
  const std::string request = canonical_text(table);
  auto found = std::ranges::find(stored, request, &StoredSamples::request);
  if (found == stored.end()) {
    if (!folder) keys.fail("file", "its data are not stored with this study");
    found = stored.insert(found, {.request = request,
                                  .file = keys.text("file"),
                                  .values = as_matrix(read_sales_log(keys, *folder, notes)),
                                  .columns = std::ssize(kLogKeys)});
  }
  put_lists(table, found->values);
}

// Demand is a straight line between two prices tried. The log promises no more buyers at lower
// prices and none at higher ones, so the rest are atoms at 0 and at the highest.
std::shared_ptr<const Distribution> read_sales(const Parameters& keys,
                                               const Distributions& /*kinds*/) {
  const SalesLog log = read_sales_log(keys);
  const Interval units = {0, keys.max_price().value_or(log.back().price)};
  if (log.back().price > units.high) {
    keys.fail("price", fmt::format("the log has the price {}, above the market's max_price of {}",
                                   log.back().price, units.high));
  }
  const std::vector<double> shares = pooled_shares(log);
  std::vector<double> edges = {0};
  std::vector<double> weights;
  for (std::size_t i = 0; i < log.size(); ++i) {
    edges.push_back(log[i].price / units.high);
    weights.push_back(i > 0 ? shares[i - 1] - shares[i] : 0);
  }
  std::vector<Mixture::Part> parts;
  for (const auto& [type, share] :
       {std::pair(0.0, 1 - shares.front()), std::pair(edges.back(), shares.back())}) {
    const auto atom = std::make_shared<Rows>(std::vector{type}, Ties::kDearer);
    if (share > 0) {
      parts.push_back({share, std::make_shared<Discrete>(atom, Discrete::Origin{units})});
    }
  }
  if (edges.back() < 1) {
    edges.push_back(1);
    weights.push_back(0);
  }
  if (const double between = shares.front() - shares.back(); between > 0) {
    parts.push_back({between, std::make_shared<Histogram>(std::move(edges), weights, units)});
  }
  return std::make_shared<Mixture>(std::move(parts));
}

}  // namespace

Distributions::Kind sales_kind() {
  return {"sales",
          "a log of prices, visitors and sales",
          {"file", "price", "sold", "shown", "decimal", "skip_text", "resample"},
          read_sales};
}

// NOLINTNEXTLINE(misc-no-recursion): a study's nesting is limited
void list_sales_logs(const Parameters& table, const std::optional<std::filesystem::path>& folder,
                     std::vector<StoredSamples>& stored, const Notes& notes) {
  if (table.written_kind() == "sales") return list_log(table, folder, stored, notes);
  for (const Parameters& inner : table.inner_tables()) {
    list_sales_logs(inner, folder, stored, notes);
  }
}

void resample_sales(const Parameters& keys, RandomStream& random) {
  SalesLog log = read_sales_log(keys);
  const std::vector<double> shares = drawn_shares(log, random);
  for (std::size_t i = 0; i < log.size(); ++i) {
    log[i].shown = kMostVisitors / std::ssize(log);
    log[i].sold = std::llround(shares[i] * static_cast<double>(log[i].shown));
  }
  put_lists(keys.setting(), as_matrix(log));
  keys.setting().keys.erase("resample");
}

}  // namespace contractlab::detail
