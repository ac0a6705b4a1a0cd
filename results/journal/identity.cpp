#include "contractlab/results/journal/identity.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/models/checksum.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/journal/inventory.hpp"
#include "contractlab/results/journal/old_identity.hpp"

namespace contractlab::detail {
namespace {

constexpr const char* kStreams = "stream_version";
constexpr const char* kFingerprint = "maths_fingerprint";
constexpr const char* kInventory = "inventory";

// For messages only.
std::string in_words(const std::string& key) {
  static const std::map<std::string, std::string> kWords = {
      {"trajectories", "number of trajectories"}, {"checkpoints", "number of checkpoints"},
      {"repeats", "number of repeats"},           {"probes", "number of probes"},
      {"series", "study's list of series"},       {"horizons", "list of horizons"},
      {"found", "list of worst markets"},         {"candidates", "number of candidates"}};
  const std::size_t slash = key.find('/');
  const std::string what = key.substr(0, slash);
  std::string words = "the " + (kWords.contains(what) ? kWords.at(what) : what);
  if (slash == std::string::npos) return words;
  const std::string whose = key.substr(slash + 1);
  return what == "samples" ? "the content of data file " + whose
                           : fmt::format("{} of series '{}'", words, whose);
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

Identity::Facts Identity::entries() const {
  Facts all = {{kStreams, std::to_string(origin.stream_version)},
               {kFingerprint, origin.maths_fingerprint}};
  all.insert(all.end(), facts.begin(), facts.end());
  if (!inventory.empty()) all.emplace_back(kInventory, inventory);
  return all;
}

std::string Identity::encode() const {
  std::string bytes;
  for (const auto& [key, value] : entries()) bytes += fmt::format("{}\n{}\n", key, value);
  return bytes;
}

Identity Identity::decode(const std::string& bytes) {
  Identity identity = {{0, ""}};
  std::istringstream lines(bytes);
  for (std::string name, value; std::getline(lines, name) && std::getline(lines, value);) {
    const std::string key = key_of_old_name(name);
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
