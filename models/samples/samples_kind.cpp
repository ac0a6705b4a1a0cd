#include "contractlab/models/samples/samples_kind.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/distributions/discrete.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/samples_file.hpp"
#include "contractlab/models/samples/samples_list.hpp"
#include "contractlab/models/samples/samples_table.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// How files of format versions 2 and 3 name the buyer for whom bins were chosen.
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

std::shared_ptr<const Rows> as_rows(Sample& sample, Ties ties) {
  const auto [low, high] = sample.range;
  std::vector<double> types;
  types.reserve(sample.values.size());
  for (; !sample.values.empty(); sample.values.pop_front()) {
    types.push_back(std::clamp((sample.values.front() - low) / (high - low), 0.0, 1.0));
  }
  return sample.repeats.empty() ? std::make_shared<Rows>(std::move(types), ties)
                                : std::make_shared<Rows>(types, sample.repeats, ties);
}

void tell_of_reading(const std::string& place, const Sample& sample, bool has_max_price,
                     const Notes& notes, const Notes& warnings) {
  const auto say = [&](const Notes& to, const std::string& text) {
    tell(to, fmt::format("{}: {}", place, text));
  };
  if (sample.dashes > 0) {
    say(notes, fmt::format("read the dash in {} as 0, as accounts write it",
                           counted(sample.dashes, "cell")));
  }
  if (sample.skipped > 0) say(notes, "skipped " + counted(sample.skipped, "empty cell"));
  if (sample.skipped_text > 0) {
    say(notes, fmt::format("skipped {} with text", counted(sample.skipped_text, "row")));
  }
  const char* limits = has_max_price ? "the range from 0 to max_price" : "the range";
  if (2 * sample.clipped > std::ssize(sample.values)) {
    say(warnings, fmt::format("clipped {} of the {} values to {}; widen it", sample.clipped,
                              sample.values.size(), limits));
  } else if (sample.clipped > 0) {
    say(notes, fmt::format("clipped {} to {}", counted(sample.clipped, "value"), limits));
  }
}

// The market is its data, wherever they came from, so a renamed or resaved file changes no result.
void describe_by_data(Setting& table, const StoredSamples& data, int line) {
  for (const char* key : {"file", "column", "bins", "clip", "decimal", "missing", "resample",
                          "values", "weights", "ties", "skip_text"}) {
    table.keys.erase(key);
  }
  table.keys["range"] =
      text_setting(fmt::format("{} to {}", data.range.low + 0.0, data.range.high), line);
  if (!data.values.empty()) {
    table.keys["values"] = text_setting(data.digest(), line);
    return;
  }
  table.keys["counts"] = text_setting(fmt::format("{}", fmt::join(data.counts, " ")), line);
  if (data.edges.empty()) return;
  table.keys["edges"] = text_setting(fmt::format("{}", fmt::join(data.edges, " ")), line);
}

const char* ties_name(Ties ties) { return ties == Ties::kDearer ? "dearer" : "cheaper"; }

}  // namespace

SampleLibrary::SampleLibrary(std::optional<std::filesystem::path> folder,
                             std::vector<StoredSamples> stored, Notes notes, Notes warnings)
    : folder_(std::move(folder)),
      stored_(std::move(stored)),
      notes_(std::move(notes)),
      warnings_(std::move(warnings)) {
  for (const StoredSamples& data : stored_) {
    if (data.columns == 0) known_.emplace(data.request, Entry{data});
  }
}

Distributions::Kind SampleLibrary::kind() {
  return {"samples",
          "a column of a CSV file, or a list of values",
          {"file", "column", "values", "weights", "range", "bins", "ties", "clip", "decimal",
           "missing", "skip_text", "resample"},
          [this](const Parameters& keys, const Distributions& /*kinds*/) { return make(keys); }};
}

void SampleLibrary::set_buyer(std::shared_ptr<const Buyer> buyer, int offers) {
  buyer_ = std::move(buyer);
  offers_ = offers;
}

Setting SampleLibrary::as_plain_table(const Parameters& keys) {
  const SamplesTable samples(keys);
  const StoredSamples& data = use(samples).stored;
  const int line = keys.setting().line;
  Setting table = {.line = line};
  table.keys = {{"kind", text_setting(samples.request.bins ? "histogram" : "discrete", line)},
                {"weights", list_setting({data.counts.begin(), data.counts.end()}, line)},
                {"units", list_setting({data.range.low, data.range.high}, line)}};
  if (!data.edges.empty()) table.keys["edges"] = list_setting(data.edges, line);
  if (!samples.request.bins) {
    table.keys["values"] = list_setting(data.values, line);
    table.keys["ties"] = text_setting(ties_name(samples.ties), line);
  }
  if (keys.has("weight")) table.keys["weight"] = deep_copy(keys.setting("weight"));
  return table;
}

std::shared_ptr<const Distribution> SampleLibrary::make(const Parameters& keys) {
  const SamplesTable samples(keys);
  const auto& [data, rows] = use(samples);
  Setting& table = keys.setting();
  describe_by_data(table, data, keys.has("range") ? table.keys.at("range")->line : table.line);
  if (samples.request.bins) {
    return std::make_shared<Histogram>(data.all_edges(),
                                       std::vector<double>(data.counts.begin(), data.counts.end()),
                                       data.range, rows);
  }
  table.keys["ties"] = text_setting(ties_name(samples.ties), table.line);
  const bool are_all_rows = rows && rows->values().size() == data.values.size();
  const auto atoms =
      are_all_rows ? rows : std::make_shared<Rows>(data.values, data.counts, samples.ties);
  return std::make_shared<Discrete>(atoms, Discrete::Origin{data.range, rows ? rows : atoms});
}

const SampleLibrary::Entry& SampleLibrary::use(const SamplesTable& table) {
  const Entry& entry = find_or_read(table);
  const StoredSamples& data = entry.stored;
  if (data.is_damaged() || data.values.empty() != table.request.bins.has_value()) {
    table.fail("its stored data are damaged");
  }
  if (entry.rows && !entry.rows->counts_buyers() && table.keys.has("resample") &&
      table.keys.flag("resample", false)) {
    table.keys.fail("resample", "needs weights that are whole numbers of buyers");
  }
  if (std::ranges::find(stored_, data.request, &StoredSamples::request) == stored_.end()) {
    stored_.push_back(data);
  }
  used_.push_back({table.keys, data.range});
  return entry;
}

const SampleLibrary::Entry& SampleLibrary::find_or_read(const SamplesTable& table) {
  const std::string name = table.stored_name();
  if (table.had_bins_chosen && buyer_) {
    const auto chosen =
        known_.find(fmt::format("{} refined for {}{}", name, buyer_name(*buyer_, offers_),
                                table.keys.has("weight") ? " in a mixture" : ""));
    if (chosen != known_.end()) return chosen->second;
  }
  if (const auto known = known_.find(name); known != known_.end()) return known->second;
  Sample sample = read(table);
  // A sweep over `bins` holds the rows, and tells of them, once.
  std::shared_ptr<const Rows>& rows = rows_[table.rows_name()];
  if (!rows) {
    tell_of_reading(place(table), sample, table.request.clips_above, notes_, warnings_);
    rows = as_rows(sample, table.ties);
  }
  StoredSamples data = {name, table.file, sample.counts, {sample.range[0], sample.range[1]}};
  if (!table.request.bins) {
    const auto atoms =
        std::ssize(rows->values()) > kMostBins ? std::make_shared<Rows>(rows->thinned()) : rows;
    data.values = atoms->values();
    data.counts = atoms->counts();
  }
  return known_[name] = {std::move(data), rows};
}

Sample SampleLibrary::read(const SamplesTable& table) const {
  if (table.keys.has("values")) return read_listed_sample(table.keys, table.request);
  if (!folder_) table.fail("its data are not stored with this study");
  const std::filesystem::path path = *folder_ / table.file;
  std::string bytes;
  try {
    bytes = read_bytes(path);
  } catch (const InputError& error) {
    table.fail(error.what());
  }
  return read_sample(std::move(bytes), path.string(), table.request);
}

std::string SampleLibrary::place(const SamplesTable& table) const {
  if (table.keys.has("values")) return table.keys.place_of("values");
  return fmt::format("{}: column {}", (folder_.value_or("") / table.file).string(),
                     quote(table.request.column));
}

}  // namespace contractlab::detail
