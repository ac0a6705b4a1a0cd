#include "contractlab/models/sales/sales_log.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <string>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/number_columns.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/setting.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

enum SalesColumn : std::size_t { kPriceColumn, kSoldColumn, kShownColumn };
constexpr std::array kSalesKeys = {"price", "sold", "shown"};

struct LoggedRows {
  struct Fault {
    std::size_t column;
    std::string cause;
  };

  // A row has no `shown` if it is one visitor.
  std::optional<Fault> add(std::span<const double> cells) {
    const double price = cells[kPriceColumn];
    if (!(price >= 0 && price <= 1e15)) {
      return Fault{kPriceColumn, fmt::format("a price must be from 0 to 1e15, not {}", price)};
    }
    for (std::size_t column = kSoldColumn; column < cells.size(); ++column) {
      const double count = cells[column];
      if (count >= 0 && count <= kMostVisitors && count == std::floor(count)) continue;
      return Fault{column, count < 0
                               ? fmt::format("the count {} is negative", count)
                               : fmt::format("a count must be a whole number up to {}, not {}",
                                             human_count(kMostVisitors), count)};
    }
    const bool is_one_visitor = cells.size() == kShownColumn;
    const auto sold = static_cast<Count>(cells[kSoldColumn]);
    const Count shown = is_one_visitor ? 1 : static_cast<Count>(cells[kShownColumn]);
    if (sold > shown) {
      return Fault{
          kSoldColumn,
          fmt::format("{} are more than {}{}", counted(sold, "sale"), counted(shown, "visitor"),
                      is_one_visitor ? "; name the column of visitors with 'shown'" : "")};
    }
    if (shown > 0) rows.push_back({price, shown, sold, {price, price}});
    return {};
  }

  SalesLog rows;
  Count skipped = 0;
};

std::vector<std::string> sales_column_names(const Parameters& keys,
                                            const NumberColumns::Source& source) {
  std::vector names = {keys.text("price", "price"), keys.text("sold", "sold")};
  if (keys.has("shown")) {
    names.push_back(keys.text("shown"));
    return names;
  }
  const std::vector header = CsvTable(source.text, source.name, names[0]).header().filled_cells();
  for (const char* usual : {"shown", "visitors"}) {
    if (names.size() == kShownColumn && std::ranges::count(header, usual, lower_case) > 0) {
      names.emplace_back(usual);
    }
  }
  return names;
}

LoggedRows read_logged_file(const Parameters& keys, const std::filesystem::path& folder,
                            bool skips_text) {
  const NumberColumns::Source source = NumberColumns::open(keys, folder);
  const std::vector<std::string> names = sales_column_names(keys, source);
  NumberColumns columns(source, names, "or set skip_text to skip and count such rows");
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (columns.table(i).column() != columns.table((i + 1) % names.size()).column()) continue;
    columns.table(i).refuse("is named for two of 'price', 'sold' and 'shown'");
  }
  LoggedRows log;
  columns.for_each_row([&](const CsvRow& row) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::string_view cell = columns.cell(row, i);
      const bool is_answer = parse_answer(cell).has_value();
      if (skips_text && !(is_answer ? i == kSoldColumn : is_number(cell))) {
        ++log.skipped;
        return;
      }
      if (is_answer && i != kSoldColumn) {
        columns.table(i).refuse(row.line(), quote(cell) + " is not a number");
      }
    }
    if (const auto fault = log.add(columns.numbers(row))) {
      columns.table(fault->column).refuse(row.line(), fault->cause);
    }
  });
  return log;
}

// An item that holds no number is NaN.
std::vector<double> read_logged_list(const Parameters& keys, const std::string& key) {
  if (!keys.has(key) || keys.setting(key).type != Setting::Type::kList) {
    keys.fail(key, "must be a list of numbers, or else give a 'file'");
  }
  const Setting& list = keys.setting(key);
  std::vector<double> numbers = list.numbers;
  for (const auto& item : list.items) {
    const std::string_view text = trim(item->text);
    if (item->type == Setting::Type::kNumber || item->type == Setting::Type::kBoolean) {
      numbers.push_back(item->number);
    } else if (key == "sold" && (text == "0" || text == "1")) {
      numbers.push_back(text == "1" ? 1 : 0);
    } else {
      numbers.push_back(key == "sold" ? parse_answer(text).value_or(NAN) : NAN);
    }
  }
  return numbers;
}

LoggedRows read_logged_lists(const Parameters& keys, bool skips_text) {
  std::vector<std::vector<double>> lists(keys.has("shown") ? 3 : 2);
  for (std::size_t i = 0; i < lists.size(); ++i) {
    lists[i] = read_logged_list(keys, kSalesKeys.at(i));
    if (lists[i].size() == lists[0].size()) continue;
    keys.fail(kSalesKeys.at(i), fmt::format("has {} for {}", counted(std::ssize(lists[i]), "item"),
                                            counted(std::ssize(lists[0]), "price")));
  }
  LoggedRows log;
  std::vector<double> cells(lists.size());
  for (std::size_t row = 0; row < lists[0].size(); ++row) {
    const auto refuse = [&](std::size_t column, const std::string& cause) {
      keys.fail(kSalesKeys.at(column), fmt::format("row {}: {}", row + 1, cause));
    };
    for (std::size_t i = 0; i < lists.size(); ++i) cells[i] = lists[i][row];
    const auto gap = std::ranges::find_if(cells, [](double cell) { return std::isnan(cell); });
    if (gap != cells.end()) {
      if (!skips_text) {
        refuse(gap - cells.begin(), "is empty or no number; correct it, or set skip_text");
      }
      ++log.skipped;
    } else if (const auto fault = log.add(cells)) {
      refuse(fault->column, fault->cause);
    }
  }
  return log;
}

// It stands at the price tried that is nearest to its visitors' mean.
TriedPrice band_of(std::span<const TriedPrice> members) {
  TriedPrice band = {.band = {members.front().price, members.back().price}};
  double sum = 0;
  for (const TriedPrice& member : members) {
    band.shown += member.shown;
    band.sold += member.sold;
    sum += member.price * static_cast<double>(member.shown);
  }
  const double mean = sum / static_cast<double>(band.shown);
  band.price = std::ranges::min(members, {}, [&](const TriedPrice& member) {
                 return std::abs(member.price - mean);
               }).price;
  return band;
}

// Bands have about equal visitors, and a price with a band's worth of them stands alone. No band is
// wide, or the sales at its low end would count for a much higher price.
SalesLog in_bands(const SalesLog& log) {
  const TriedPrice all = band_of(log);
  const auto visitors = static_cast<double>(all.shown);
  const double quota = visitors / std::clamp(std::floor(std::cbrt(visitors)), 4.0, 16.0);
  SalesLog bands;
  double gathered = 0;
  for (auto first = log.begin(), last = first; last != log.end();) {
    gathered += static_cast<double>(last++->shown);
    if (last != log.end() && std::max(gathered, static_cast<double>(last->shown)) < quota &&
        last->price - first->price < std::max(first->price, all.price) / 4) {
      continue;
    }
    bands.push_back(band_of({first, last}));
    first = last;
    gathered = 0;
  }
  return bands;
}

}  // namespace

SalesLog read_sales_log(const Parameters& keys, const std::filesystem::path& folder,
                        const Notes& notes) {
  constexpr std::size_t kMostBands = 50;
  const bool skips_text = keys.has("skip_text") && keys.flag("skip_text", false);
  auto [rows, skipped] = keys.has("file") ? read_logged_file(keys, folder, skips_text)
                                          : read_logged_lists(keys, skips_text);
  const std::string place =
      keys.has("file") ? (folder / keys.text("file")).string() : keys.place_of("price");
  if (skipped > 0) {
    tell(notes, fmt::format("{}: skipped {} with text or a gap", place, counted(skipped, "row")));
  }

  std::ranges::sort(rows, {}, &TriedPrice::price);
  if (rows.empty() || rows.back().price == 0) {
    throw InputError(place + ": no visitor saw a price above 0");
  }
  SalesLog log;
  Count visitors = 0;
  for (const TriedPrice& row : rows) {
    if (log.empty() || log.back().price < row.price) log.push_back({row.price, 0, 0, row.band});
    log.back().shown += row.shown;
    log.back().sold += row.sold;
    if ((visitors += row.shown) > kMostVisitors) {
      throw InputError(fmt::format("{}: has more than {} visitors, which is the limit", place,
                                   human_count(kMostVisitors)));
    }
  }
  if (log.size() <= kMostBands) return log;
  SalesLog bands = in_bands(log);
  tell(notes, fmt::format("{}: gathered {} prices into {} bands", place, log.size(), bands.size()));
  return bands;
}

}  // namespace contractlab::detail
