#include "contractlab/models/samples/samples_kind.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/choose_bins.hpp"
#include "contractlab/models/samples/price_points.hpp"
#include "contractlab/models/samples/samples_file.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

using Type = Setting::Type;

std::shared_ptr<Setting> as_text(std::string text, int line) {
  return std::make_shared<Setting>(
      Setting{.type = Type::kText, .line = line, .text = std::move(text)});
}

std::vector<std::string> read_missing(const Parameters& keys) {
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

SampleRequest read_request(const Parameters& keys) {
  SampleRequest request = {.column = keys.text("column"),
                           .clip = keys.flag("clip", false),
                           .missing = read_missing(keys)};
  if (keys.has("bins")) request.bins = static_cast<int>(keys.integer("bins", 1, kMostBins));
  if (keys.has("range")) {
    const Interval range = read_interval(keys, "range");
    request.range = {range.low, range.high};
  }
  if (keys.has("decimal")) request.decimal_mark = keys.choice("decimal", {".", ","}).front();
  return request;
}

// What a table's equal bins are stored under.
std::string request_name(const Parameters& keys, const SampleRequest& request) {
  Setting asked = keys.setting();
  asked.keys.erase("weight");
  asked.keys.erase("resample");
  asked.keys["bins"] = number_setting(request.bins, 0);
  return canonical_text(asked);
}

// Tells buyers apart by what they do, in single precision so that every maths library agrees.
std::string buyer_name(const Buyer& buyer, int offers) {
  std::vector<float> traits = {static_cast<float>(buyer.reach())};
  for (const double y : {0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0}) {
    for (const double trait : {buyer.revenue(y), buyer.boundary(0, y), buyer.boundary(y / 2, y)}) {
      traits.push_back(static_cast<float>(trait));
    }
  }
  return fmt::format("{} to buyer {:016x}", counted(offers, "offer"),
                     checksum(fmt::format("{}", fmt::join(traits, " "))));
}

std::shared_ptr<const Rows> as_rows(SampleBins& bins) {
  const auto [low, high] = bins.range;
  std::vector<double> types;
  types.reserve(bins.values.size());
  for (; !bins.values.empty(); bins.values.pop_front()) {
    types.push_back(std::clamp((bins.values.front() - low) / (high - low), 0.0, 1.0));
  }
  return std::make_shared<Rows>(std::move(types));
}

void tell_of_reading(const std::string& place, const SampleBins& bins, const Notes& notes,
                     const Notes& warnings) {
  const auto say = [&](const Notes& to, const std::string& text) {
    tell(to, fmt::format("{}: {}", place, text));
  };
  for (const std::string& text : bins.warnings) say(warnings, text);
  for (const std::string& text : bins.notes) say(notes, text);
  if (bins.skipped > 0) say(notes, "skipped " + counted(bins.skipped, "empty cell"));
  if (2 * bins.clipped > std::ssize(bins.values)) {
    say(warnings, fmt::format("clipped {} of the {} values to the range; widen it", bins.clipped,
                              bins.values.size()));
  } else if (bins.clipped > 0) {
    say(notes, "clipped " + counted(bins.clipped, "value") + " to the range");
  }
}

// The market is its bins, wherever they came from, so a renamed or resaved file changes no result.
void describe_by_bins(Setting& table, const StoredSamples& bins, int line) {
  for (const char* key : {"file", "column", "bins", "clip", "decimal", "missing", "resample"}) {
    table.keys.erase(key);
  }
  table.keys["range"] =
      as_text(fmt::format("{} to {}", bins.range.low + 0.0, bins.range.high), line);
  table.keys["counts"] = as_text(fmt::format("{}", fmt::join(bins.counts, " ")), line);
  if (bins.edges.empty()) return;
  table.keys["edges"] = as_text(fmt::format("{}", fmt::join(bins.edges, " ")), line);
}

}  // namespace

SampleLibrary::SampleLibrary(std::optional<std::filesystem::path> folder,
                             std::vector<StoredSamples> stored, Notes notes, Notes warnings,
                             Binning binning)
    : folder_(std::move(folder)),
      stored_(std::move(stored)),
      notes_(std::move(notes)),
      on_warning_(std::move(warnings)),
      warnings_(notes_, on_warning_),
      binning_(std::move(binning)) {
  for (const StoredSamples& bins : stored_) known_.emplace(bins.request, Binned{bins});
}

Distributions::Kind SampleLibrary::kind() {
  return {"samples",
          "the histogram of a column of a CSV file",
          {"file", "column", "range", "bins", "clip", "decimal", "missing", "resample"},
          [this](const Parameters& keys, const Distributions& /*kinds*/) { return make(keys); }};
}

void SampleLibrary::choose_bins_for(std::shared_ptr<const Buyer> buyer, int offers) {
  buyer_ = std::move(buyer);
  offers_ = offers;
  sources_.clear();
}

void SampleLibrary::check(const Market& market) {
  warnings_.check(market, std::exchange(sources_, {}));
  buyer_.reset();
}

Setting SampleLibrary::as_histogram(const Parameters& samples_table) {
  const StoredSamples& bins = use(samples_table).bins;
  const int line = samples_table.setting().line;
  Setting table = {.line = line};
  table.keys = {{"kind", as_text("histogram", line)},
                {"weights", list_setting({bins.counts.begin(), bins.counts.end()}, line)},
                {"units", list_setting({bins.range.low, bins.range.high}, line)}};
  if (!bins.edges.empty()) table.keys["edges"] = list_setting(bins.edges, line);
  if (samples_table.has("weight")) {
    table.keys["weight"] = deep_copy(*samples_table.setting().keys.at("weight"));
  }
  return table;
}

std::shared_ptr<const Distribution> SampleLibrary::make(const Parameters& keys) {
  const Binned& binned = use(keys);
  const StoredSamples& bins = binned.bins;
  Setting& table = keys.setting();
  describe_by_bins(table, bins, keys.has("range") ? table.keys.at("range")->line : table.line);
  return std::make_shared<Histogram>(bins.all_edges(),
                                     std::vector<double>(bins.counts.begin(), bins.counts.end()),
                                     bins.range, binned.rows);
}

const SampleLibrary::Binned& SampleLibrary::use(const Parameters& keys) {
  const std::string file = keys.text("file");
  const SampleRequest request = read_request(keys);
  const bool automatic = !keys.has("bins");
  const Binned& binned =
      automatic && buyer_ ? chosen_bins(keys, request) : equal_bins(keys, request);
  const StoredSamples& bins = binned.bins;
  if (bins.counts.empty() || std::ranges::min(bins.counts) < 0 ||
      std::ranges::max(bins.counts) == 0 ||
      (!bins.edges.empty() && !are_edges(bins.edges, bins.counts.size()))) {
    keys.fail("file", "its stored bins are damaged");
  }
  if (std::ranges::find(stored_, bins.request, &StoredSamples::request) == stored_.end()) {
    stored_.push_back(bins);
  }
  if (bins.range.low != 0) shifted_.push_back(keys);

  const BinWarnings::Source source = {place(file, request), bins.range, automatic, binned.is_vetted,
                                      bins.edges.empty() || !binned.rows ? 0 : bins.counts.size()};
  if (buyer_) {
    sources_.push_back(source);
    if (binned.rows && binning_.is_simulated) warnings_.check_shares(source, *binned.rows, bins);
  } else if (binned.rows) {
    warnings_.check_mean(source, *binned.rows, bins.counts);
  }
  return binned;
}

const SampleLibrary::Binned& SampleLibrary::equal_bins(const Parameters& keys,
                                                       const SampleRequest& request) {
  const std::string name = request_name(keys, request);
  if (const auto known = known_.find(name); known != known_.end()) return known->second;
  if (!folder_) keys.fail("file", "its bins are not stored with this study");

  const std::string file = keys.text("file");
  const std::filesystem::path path = *folder_ / file;
  std::string bytes;
  try {
    bytes = read_bytes(path);
  } catch (const InputError& error) {
    keys.fail("file", error.what());
  }
  SampleBins bins = bin_samples(std::move(bytes), path.string(), request);

  // A sweep over `bins` holds the rows, and tells of them, once.
  std::shared_ptr<const Rows>& rows = rows_[request_name(keys, {})];
  if (!rows) {
    tell_of_reading(place(file, request), bins, notes_, on_warning_);
    rows = as_rows(bins);
  }
  return known_[name] = {{name, file, bins.counts, {bins.range[0], bins.range[1]}}, rows};
}

// Where the equal bins serve, they are stored under their own name, as they always were.
const SampleLibrary::Binned& SampleLibrary::chosen_bins(const Parameters& keys,
                                                        const SampleRequest& request) {
  const bool is_part = keys.has("weight");
  const std::string name =
      fmt::format("{} refined for {}{}", request_name(keys, request), buyer_name(*buyer_, offers_),
                  is_part ? " in a mixture" : "");
  if (const auto known = known_.find(name); known != known_.end()) return known->second;
  Binned binned = equal_bins(keys, request);
  if (!binned.rows) return known_[name] = std::move(binned);

  BinChoice choice = choose_bins(binned.rows, binned.bins.counts, *buyer_, offers_, is_part);
  binned.is_vetted = choice.is_close && !is_part;
  const auto adopt = [&](std::vector<double> edges) {
    binned.bins = {name, binned.bins.file, binned.rows->count_between(edges), binned.bins.range,
                   std::move(edges)};
  };
  if (!choice.edges.empty()) adopt(std::move(choice.edges));
  if (auto edges = separate_price_points(*binned.rows, binned.bins);
      edges && !binning_.begun_on.contains(binned.bins.digest())) {
    adopt(std::move(*edges));
    binned.is_vetted = false;
  }
  return known_[name] = std::move(binned);
}

std::string SampleLibrary::place(const std::string& file, const SampleRequest& request) const {
  return fmt::format("{}: column {}", (folder_.value_or("") / file).string(),
                     quote(request.column));
}

}  // namespace contractlab::detail
