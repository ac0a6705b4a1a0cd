#include "contractlab/results/journal/identity.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <sstream>
#include <string_view>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/models/checksum.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/journal/inventory.hpp"

namespace contractlab::detail {
namespace {

constexpr const char* kStreams = "stream_version";
constexpr const char* kFingerprint = "maths_fingerprint";
constexpr const char* kInventory = "inventory";

// Messages name a fact in these words, and format versions 1 and 2 did so too. Never change them.
// After a key that ends in a slash comes a series' name or a file's.
struct FactName {
  std::string_view key;
  std::string_view words;
  std::string_view end = {};
};
constexpr auto kFactNames = std::to_array<FactName>({
    {kStreams, "the stream version"},
    {kFingerprint, "the maths fingerprint"},
    {kInventory, "the inventory"},
    {"seed", "the seed"},
    {"trajectories", "the number of trajectories"},
    {"checkpoints", "the number of checkpoints"},
    {"repeats", "the number of repeats"},
    {"candidates", "the number of candidates"},
    {"shard", "the shard"},
    {kSamplesFact, "the content of data file "},
    {"series", "the study's list of series"},
    {"market/", "the market of series '", "'"},
    {"algorithm/", "the algorithm of series '", "'"},
    {"engine/", "the engine of series '", "'"},
    {"probes/", "the number of probes of series '", "'"},
    {"horizons/", "the list of horizons of series '", "'"},
    {"found/", "the list of worst markets of series '", "'"},
});

std::string in_words(const std::string& key) {
  for (const auto& [start, words, end] : kFactNames) {
    if (key.starts_with(start)) return fmt::format("{}{}{}", words, key.substr(start.size()), end);
  }
  return key;
}

// A key stands for itself.
std::string key_of(const std::string& name) {
  for (const auto& [key, words, end] : kFactNames) {
    const std::size_t fixed = words.size() + end.size();
    if (key.ends_with('/') ? name.size() >= fixed && name.starts_with(words) : name == words) {
      return std::string(key) + name.substr(words.size(), name.size() - fixed);
    }
  }
  return name;
}

// Short enough for a message, and on one line.
std::string brief(const std::string& value) {
  const bool plain = value.size() <= 300 &&
                     std::ranges::none_of(value, [](unsigned char byte) { return byte < ' '; });
  return plain ? value : fmt::format("{} (digest {:016x})", quote(value), checksum(value));
}

}  // namespace

const Origin& own_origin() {
  static const Origin origin = {kStreamVersion, maths_fingerprint()};
  return origin;
}

std::optional<std::string> first_difference(const Origin& there, const Origin& here) {
  if (there == here) return {};
  return (there.stream_version != here.stream_version
              ? contrast("the stream version", there.stream_version, here.stream_version)
              : contrast("the maths fingerprint", there.maths_fingerprint,
                         here.maths_fingerprint)) +
         " (--ignore-fingerprint accepts that, at the price of bit-for-bit reproducibility)";
}

std::string Identity::encode() const {
  std::string bytes = fmt::format("{}\n{}\n{}\n{}\n", kStreams, origin.stream_version, kFingerprint,
                                  origin.maths_fingerprint);
  for (const auto& [key, value] : facts) bytes += fmt::format("{}\n{}\n", key, value);
  return inventory.empty() ? bytes : fmt::format("{}{}\n{}\n", bytes, kInventory, inventory);
}

Identity Identity::decode(const std::string& bytes) {
  Identity identity = {{0, ""}};
  std::istringstream lines(bytes);
  for (std::string name, value; std::getline(lines, name) && std::getline(lines, value);) {
    const std::string key = key_of(name);
    if (key == kStreams) {
      identity.origin.stream_version = std::strtol(value.c_str(), nullptr, 10);
    } else if (key == kFingerprint) {
      identity.origin.maths_fingerprint = value;
    } else if (key == kInventory) {
      identity.inventory = value;
    } else {
      identity.facts.emplace_back(key, value);
    }
  }
  return identity;
}

Identity identity_of(const Study& study, std::optional<Shard> shard) {
  Identity identity = {.inventory = inventory_of(study).encode()};
  const auto add = [&](std::string key, auto value) {
    identity.facts.emplace_back(std::move(key), brief(fmt::format("{}", std::move(value))));
  };
  add("seed", study.seed);
  add("trajectories", study.trajectories);
  add("checkpoints", study.checkpoints);
  if (study.has_family()) add("repeats", study.repeats);
  if (shard) add("shard", fmt::format("{}/{}", shard->index, shard->count));
  for (std::size_t i = 0; i < study.samples.size(); ++i) {
    const StoredSamples& data = study.samples[i];
    add(fmt::format("{}{} ({})", kSamplesFact, i + 1, quote(data.file)), data.digest());
  }
  std::vector<std::string> names;
  for (const Series& series : study.series) names.push_back(series.name);
  add("series", fmt::join(names, ", "));
  for (const Series& series : study.series) {
    add("market/" + series.name, study.markets[series.market].description);
    add("algorithm/" + series.name, series.description);
    add("engine/" + series.name, series.engine->name);
    if (!series.engine->is_exact) add("probes/" + series.name, study.probes);
    add("horizons/" + series.name, fmt::join(series.horizons, ", "));
    if (study.is_searched()) {
      add("found/" + series.name, fmt::join(found_markets(study, series), ", "));
    }
  }
  return identity;
}

std::optional<std::string> first_difference(const Identity& there, const Identity& here,
                                            bool ignore_origin) {
  using Facts = std::map<std::string, std::string>;
  const Facts theirs(there.facts.begin(), there.facts.end());
  const Facts ours(here.facts.begin(), here.facts.end());
  const auto value_in = [](const Facts& facts, const std::string& key) {
    return facts.contains(key) ? facts.at(key) : "absent";
  };
  for (const Identity* side : {&here, &there}) {
    for (const auto& [key, value] : side->facts) {
      if (value_in(theirs, key) == value_in(ours, key)) continue;
      return contrast(in_words(key), value_in(theirs, key), value_in(ours, key));
    }
  }
  return ignore_origin ? std::nullopt : first_difference(there.origin, here.origin);
}

}  // namespace contractlab::detail
