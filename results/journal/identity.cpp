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

namespace contractlab::detail {
namespace {

constexpr const char* kStreams = "the stream version";
constexpr const char* kFingerprint = "the maths fingerprint";
constexpr const char* kInventory = "the inventory";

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
              ? contrast(kStreams, there.stream_version, here.stream_version)
              : contrast(kFingerprint, there.maths_fingerprint, here.maths_fingerprint)) +
         " (--ignore-fingerprint accepts that, at the price of bit-for-bit reproducibility)";
}

std::string Identity::encode() const {
  std::string bytes = fmt::format("{}\n{}\n{}\n{}\n", kStreams, origin.stream_version, kFingerprint,
                                  origin.maths_fingerprint);
  for (const auto& [name, value] : facts) bytes += fmt::format("{}\n{}\n", name, value);
  if (!inventory.empty()) bytes += fmt::format("{}\n{}\n", kInventory, inventory);
  return bytes;
}

Identity Identity::decode(const std::string& bytes) {
  Identity identity = {{0, ""}};
  std::istringstream lines(bytes);
  for (std::string name, value; std::getline(lines, name) && std::getline(lines, value);) {
    if (name == kStreams) {
      identity.origin.stream_version = std::strtol(value.c_str(), nullptr, 10);
    } else if (name == kFingerprint) {
      identity.origin.maths_fingerprint = value;
    } else if (name == kInventory) {
      identity.inventory = value;
    } else {
      identity.facts.emplace_back(name, value);
    }
  }
  return identity;
}

Identity identity_of(const Study& study, std::optional<Shard> shard) {
  Identity identity = {.inventory = inventory_of(study).encode()};
  const auto add = [&](std::string name, auto value) {
    identity.facts.emplace_back(std::move(name), brief(fmt::format("{}", std::move(value))));
  };
  add("the seed", study.seed);
  add("the number of trajectories", study.trajectories);
  add("the number of checkpoints", study.checkpoints);
  if (study.has_family()) add("the number of repeats", study.repeats);
  if (shard) add("the shard", fmt::format("{}/{}", shard->index, shard->count));
  for (std::size_t i = 0; i < study.samples.size(); ++i) {
    const StoredSamples& data = study.samples[i];
    add(fmt::format("the content of data file {} ({})", i + 1, quote(data.file)),
        fmt::format("{:016x}", checksum(data.content())));
  }
  std::vector<std::string> names;
  for (const Series& series : study.series) names.push_back(series.name);
  add("the study's list of series", fmt::join(names, ", "));
  for (const Series& series : study.series) {
    const std::string of = fmt::format(" of series '{}'", series.name);
    add("the market" + of, study.markets[series.market].description);
    add("the algorithm" + of, series.description);
    add("the engine" + of, series.engine->name);
    if (!series.engine->is_exact) add("the number of probes" + of, study.probes);
    add("the list of horizons" + of, fmt::join(series.horizons, ", "));
  }
  return identity;
}

std::optional<std::string> first_difference(const Identity& there, const Identity& here,
                                            bool ignore_origin) {
  using Facts = std::map<std::string, std::string>;
  const Facts theirs(there.facts.begin(), there.facts.end());
  const Facts ours(here.facts.begin(), here.facts.end());
  const auto value_in = [](const Facts& facts, const std::string& name) {
    return facts.contains(name) ? facts.at(name) : "absent";
  };
  for (const Identity* side : {&here, &there}) {
    for (const auto& [name, value] : side->facts) {
      if (value_in(theirs, name) == value_in(ours, name)) continue;
      return contrast(name, value_in(theirs, name), value_in(ours, name));
    }
  }
  return ignore_origin ? std::nullopt : first_difference(there.origin, here.origin);
}

}  // namespace contractlab::detail
