#include "contractlab/models/features/feature_table.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/models/samples/number_columns.hpp"
#include "contractlab/models/settings/setting.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

using Stored = std::vector<StoredSamples>;

const StoredSamples* find_stored(const Stored& stored, const std::string& request) {
  const auto found = std::ranges::find(stored, request, &StoredSamples::request);
  return found != stored.end() && found->columns > 0 ? &*found : nullptr;
}

// A list of numbers is one column.
StoredSamples read_matrix(const Parameters& keys, const std::string& key, const Stored& stored) {
  const Setting& given = keys.setting(key);
  if (const StoredSamples* matrix = find_stored(stored, given.text)) return *matrix;
  if (given.items.empty()) keys.fail(key, "must be a list of one or more rows of numbers");
  StoredSamples matrix = {.columns = std::max<Count>(1, std::ssize(given.items[0]->items))};
  for (std::size_t row = 0; row < given.items.size(); ++row) {
    const std::shared_ptr<Setting>& item = given.items[row];
    const auto cells = item->type == Setting::Type::kList ? item->items : std::vector{item};
    if (std::ssize(cells) != matrix.columns) {
      keys.fail(key, fmt::format("row {} has {} numbers, and the first has {}", row + 1,
                                 cells.size(), matrix.columns));
    }
    for (const auto& cell : cells) {
      matrix.values.push_back(cell->type == Setting::Type::kNumber ? cell->number : NAN);
    }
  }
  return matrix;
}

void check_cells(const Parameters& keys, const std::string& key, const StoredSamples& matrix) {
  const auto bad =
      std::ranges::find_if(matrix.values, [](double x) { return !(std::abs(x) <= 1e100); });
  if (bad == matrix.values.end()) return;
  const Count place = bad - matrix.values.begin();
  keys.fail(key,
            fmt::format("row {}, column {} is empty, or is no finite number; fill in each gap, "
                        "and give each category a column of 0 and 1",
                        place / matrix.columns + 1, place % matrix.columns + 1));
}

std::vector<std::string> read_column_names(const Parameters& keys) {
  if (!keys.has("columns")) keys.fail("columns", "is required but missing");
  const std::shared_ptr<Setting>& given = keys.setting().keys.at("columns");
  std::vector<std::string> names;
  for (const auto& item : given->items.empty() ? std::vector{given} : given->items) {
    if (item->type != Setting::Type::kText) keys.fail("columns", "must be a list of names");
    if (std::ranges::count(names, item->text) > 0) {
      keys.fail("columns", "repeats " + quote(item->text));
    }
    names.push_back(item->text);
  }
  return names;
}

// Any weights are its last column.
StoredSamples read_file_matrix(const Parameters& keys,
                               const std::optional<std::filesystem::path>& folder, Stored& stored) {
  std::vector<std::string> names = read_column_names(keys);
  if (keys.has("weights")) names.push_back(keys.text("weights"));
  const std::string request = canonical_text(keys.setting());
  if (const StoredSamples* matrix = find_stored(stored, request)) return *matrix;
  if (!folder) keys.fail("file", "its data are not stored with this study");
  const NumberColumns::Source source = NumberColumns::open(keys, *folder);
  NumberColumns columns(source, names);
  StoredSamples matrix = {request, keys.text("file")};
  matrix.columns = std::ssize(names);
  columns.for_each_row([&](const CsvRow& row) {
    std::ranges::copy(columns.numbers(row), std::back_inserter(matrix.values));
  });
  if (matrix.values.empty()) keys.fail("file", "has no rows below its header");
  return stored.emplace_back(std::move(matrix));
}

std::vector<double> take_last_column(StoredSamples& matrix) {
  std::vector<double> last;
  std::size_t kept = 0;
  for (Count i = 0; i < std::ssize(matrix.values); ++i) {
    ((i + 1) % matrix.columns == 0 ? last.emplace_back() : matrix.values[kept++]) =
        matrix.values[i];
  }
  matrix.values.resize(kept);
  --matrix.columns;
  return last;
}

}  // namespace

FeatureTable read_feature_table(const Parameters& market,
                                const std::optional<std::filesystem::path>& folder,
                                Stored& stored) {
  if (!market.has("features")) return {};
  const Parameters keys =
      market.table("features").with(deep_copy(market.table("features").setting()));
  if (keys.choice("kind", {"uniform", "normal", "sphere", "table"}) != "table") return {};
  keys.allow_only(keys.has("values")
                      ? std::vector<std::string>{"kind", "values", "weights", "order"}
                      : std::vector<std::string>{"kind", "file", "columns", "decimal", "values",
                                                 "weights", "order"});
  if (!keys.has("values") && !keys.has("file")) {
    keys.fail("", "needs `values`, or `file` and `columns`");
  }
  const bool is_in_order = keys.choice("order", {"random", "given"}, "random") == "given";
  if (is_in_order && keys.has("weights")) keys.fail("weights", R"(do not go with order = "given")");

  StoredSamples matrix = keys.has("values") ? read_matrix(keys, "values", stored)
                                            : read_file_matrix(keys, folder, stored);
  check_cells(keys, keys.has("values") ? "values" : "file", matrix);
  if (keys.has("weights")) {
    matrix.edges =
        keys.has("values") ? read_matrix(keys, "weights", stored).values : take_last_column(matrix);
    const auto is_weight = [](double weight) { return weight >= 0 && weight <= 1e100; };
    if (matrix.edges.size() * matrix.columns != matrix.values.size() ||
        !std::ranges::all_of(matrix.edges, is_weight) || std::ranges::max(matrix.edges) == 0) {
      keys.fail("weights", "must be one number for each row, none below 0, and not all 0");
    }
  }
  check_pool_size(keys, std::ssize(matrix.values) / matrix.columns, matrix.columns);
  std::string digest = matrix.digest() + (is_in_order ? " in order" : "");
  return {std::make_shared<Pool>(matrix.columns, std::move(matrix.values), std::move(matrix.edges),
                                 is_in_order),
          std::move(digest)};
}

// NOLINTNEXTLINE(misc-no-recursion): a study's nesting is limited
void store_matrices(Setting& settings, Stored& stored) {
  for (const auto& item : settings.items) store_matrices(*item, stored);
  for (const auto& [key, value] : settings.keys) store_matrices(*value, stored);
  if (settings.columns == 0) return;
  StoredSamples matrix = {.values = std::move(settings.numbers), .columns = settings.columns};
  matrix.request = "array " + matrix.digest();
  settings = *text_setting(matrix.request, settings.line);
  if (find_stored(stored, matrix.request) == nullptr) stored.push_back(std::move(matrix));
}

}  // namespace contractlab::detail
