#include "contractlab/models/samples/samples_kind.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/distributions/discrete.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/choose_bins.hpp"
#include "contractlab/models/samples/price_points.hpp"
#include "contractlab/models/samples/samples_file.hpp"
#include "contractlab/models/samples/samples_list.hpp"
#include "contractlab/models/samples/samples_table.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

std::shared_ptr<Setting> as_text(std::string text, int line) {
  return std::make_shared<Setting>(
      Setting{.type = Setting::Type::kText, .line = line, .text = std::move(text)});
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

std::shared_ptr<const Rows> as_rows(SampleBins& bins, Ties ties) {
  const auto [low, high] = bins.range;
  std::vector<double> types;
  types.reserve(bins.values.size());
  for (; !bins.values.empty(); bins.values.pop_front()) {
    types.push_back(std::clamp((bins.values.front() - low) / (high - low), 0.0, 1.0));
  }
  return bins.repeats.empty() ? std::make_shared<Rows>(std::move(types), ties)
                              : std::make_shared<Rows>(types, bins.repeats, ties);
}

void tell_of_reading(const std::string& place, const SampleBins& bins, bool has_max_price,
                     const Notes& notes, const Notes& warnings) {
  const auto say = [&](const Notes& to, const std::string& text) {
    tell(to, fmt::format("{}: {}", place, text));
  };
  for (const std::string& text : bins.warnings) say(warnings, text);
  for (const std::string& text : bins.notes) say(notes, text);
  if (bins.skipped > 0) say(notes, "skipped " + counted(bins.skipped, "empty cell"));
  const char* limits = has_max_price ? "the range from 0 to max_price" : "the range";
  if (2 * bins.clipped > std::ssize(bins.values)) {
    say(warnings, fmt::format("clipped {} of the {} values to {}; widen it", bins.clipped,
                              bins.values.size(), limits));
  } else if (bins.clipped > 0) {
    say(notes, fmt::format("clipped {} to {}", counted(bins.clipped, "value"), limits));
  }
}

// The market is its bins, wherever they came from, so a renamed or resaved file changes no result.
void describe_by_bins(Setting& table, const StoredSamples& bins, int line) {
  for (const char* key : {"file", "column", "bins", "clip", "decimal", "missing", "resample",
                          "values", "weights", "ties"}) {
    table.keys.erase(key);
  }
  table.keys["range"] =
      as_text(fmt::format("{} to {}", bins.range.low + 0.0, bins.range.high), line);
  if (!bins.values.empty()) {
    table.keys["values"] = as_text(bins.digest(), line);
    return;
  }
  table.keys["counts"] = as_text(fmt::format("{}", fmt::join(bins.counts, " ")), line);
  if (bins.edges.empty()) return;
  table.keys["edges"] = as_text(fmt::format("{}", fmt::join(bins.edges, " ")), line);
}

const char* ties_name(Ties ties) { return ties == Ties::kDearer ? "dearer" : "cheaper"; }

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
          "a column of a CSV file, or a list of values",
          {"file", "column", "values", "weights", "range", "bins", "ties", "clip", "decimal",
           "missing", "resample"},
          [this](const Parameters& keys, const Distributions& /*kinds*/) { return make(keys); }};
}

void SampleLibrary::choose_bins_for(std::shared_ptr<const Buyer> buyer, int offers) {
  buyer_ = std::move(buyer);
  offers_ = offers;
  sources_.clear();
}

void SampleLibrary::check(const Market& market) {
  warnings_.check(market, sources_);
  end_market();
}

void SampleLibrary::end_market() {
  sources_.clear();
  buyer_.reset();
}

Setting SampleLibrary::as_plain_table(const Parameters& keys) {
  const SamplesTable samples(keys);
  const StoredSamples& bins = use(samples).bins;
  const int line = keys.setting().line;
  Setting table = {.line = line};
  table.keys = {{"kind", as_text(samples.is_unbinned ? "discrete" : "histogram", line)},
                {"weights", list_setting({bins.counts.begin(), bins.counts.end()}, line)},
                {"units", list_setting({bins.range.low, bins.range.high}, line)}};
  if (!bins.edges.empty()) table.keys["edges"] = list_setting(bins.edges, line);
  if (samples.is_unbinned) {
    table.keys["values"] = list_setting(bins.values, line);
    table.keys["ties"] = as_text(ties_name(samples.ties), line);
  }
  if (keys.has("weight")) table.keys["weight"] = deep_copy(*keys.setting().keys.at("weight"));
  return table;
}

std::shared_ptr<const Distribution> SampleLibrary::make(const Parameters& keys) {
  const SamplesTable samples(keys);
  const Binned& binned = use(samples);
  const StoredSamples& bins = binned.bins;
  Setting& table = keys.setting();
  describe_by_bins(table, bins, keys.has("range") ? table.keys.at("range")->line : table.line);
  if (!samples.is_unbinned) {
    return std::make_shared<Histogram>(bins.all_edges(),
                                       std::vector<double>(bins.counts.begin(), bins.counts.end()),
                                       bins.range, binned.rows);
  }
  table.keys["ties"] = as_text(ties_name(samples.ties), table.line);
  return std::make_shared<Discrete>(
      binned.rows ? binned.rows : std::make_shared<Rows>(bins.values, bins.counts, samples.ties),
      Discrete::Origin{.units = bins.range, .is_sample = true});
}

const SampleLibrary::Binned& SampleLibrary::use(const SamplesTable& table) {
  const Binned& binned = table.is_automatic && buyer_ ? chosen_bins(table) : stated_bins(table);
  const StoredSamples& bins = binned.bins;
  if (bins.is_damaged() || bins.values.empty() == table.is_unbinned) {
    table.fail("its stored bins are damaged");
  }
  if (binned.rows && !binned.rows->counts_buyers() && table.keys.has("resample") &&
      table.keys.flag("resample", false)) {
    table.keys.fail("resample", "needs weights that are whole numbers of buyers");
  }
  if (std::ranges::find(stored_, bins.request, &StoredSamples::request) == stored_.end()) {
    stored_.push_back(bins);
  }
  if (bins.range.low != 0) shifted_.push_back(table.keys);

  const BinWarnings::Source source = {place(table), bins.range, table.is_automatic,
                                      binned.is_vetted || table.is_unbinned,
                                      bins.edges.empty() || !binned.rows ? 0 : bins.counts.size()};
  if (buyer_) sources_.push_back(source);
  if (!binned.rows || table.is_unbinned) return binned;
  if (!buyer_) {
    warnings_.check_mean(source, *binned.rows, bins.counts);
  } else if (binning_.is_simulated) {
    warnings_.check_shares(source, *binned.rows, bins);
  }
  return binned;
}

SampleBins SampleLibrary::read(const SamplesTable& table) const {
  if (table.keys.has("values")) return bin_listed_samples(table.keys, table.request);
  if (!folder_) table.fail("its bins are not stored with this study");
  const std::filesystem::path path = *folder_ / table.file;
  std::string bytes;
  try {
    bytes = read_bytes(path);
  } catch (const InputError& error) {
    table.fail(error.what());
  }
  return bin_samples(std::move(bytes), path.string(), table.request);
}

const SampleLibrary::Binned& SampleLibrary::stated_bins(const SamplesTable& table) {
  const std::string name = table.bins_name();
  if (const auto known = known_.find(name); known != known_.end()) return known->second;
  SampleBins bins = read(table);

  // A sweep over `bins` holds the rows, and tells of them, once.
  std::shared_ptr<const Rows>& rows = rows_[table.rows_name()];
  if (!rows) {
    tell_of_reading(place(table), bins, table.request.clips_above, notes_, on_warning_);
    rows = as_rows(bins, table.ties);
  }
  StoredSamples stored = {name, table.file, bins.counts, {bins.range[0], bins.range[1]}};
  if (table.is_unbinned) {
    if (std::ssize(rows->values()) > kMostBins) {
      table.fail(
          fmt::format("has {} distinct values, and the limit without bins is {}; round the "
                      "values, or set a number of bins",
                      rows->values().size(), kMostBins));
    }
    stored.values = rows->values();
    stored.counts.resize(stored.values.size());
    for (std::size_t i = 0; i < stored.counts.size(); ++i) stored.counts[i] = rows->count_of(i);
  }
  return known_[name] = {std::move(stored), rows};
}

// Where the equal bins serve, they are stored under their own name, as they always were.
const SampleLibrary::Binned& SampleLibrary::chosen_bins(const SamplesTable& table) {
  const bool is_part = table.keys.has("weight");
  const std::string name =
      fmt::format("{} refined for {}{}", table.bins_name(), buyer_name(*buyer_, offers_),
                  is_part ? " in a mixture" : "");
  if (const auto known = known_.find(name); known != known_.end()) return known->second;
  Binned binned = stated_bins(table);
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

std::string SampleLibrary::place(const SamplesTable& table) const {
  if (table.keys.has("values")) return table.keys.place_of("values");
  return fmt::format("{}: column {}", (folder_.value_or("") / table.file).string(),
                     quote(table.request.column));
}

}  // namespace contractlab::detail
