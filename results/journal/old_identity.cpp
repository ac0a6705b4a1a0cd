#include "contractlab/results/journal/old_identity.hpp"

#include <array>
#include <string_view>

#include <fmt/format.h>

namespace contractlab::detail {
namespace {

// Each side is a prefix, which a series' name or a file's may follow. Never change these.
struct OldName {
  std::string_view key;
  std::string_view name;
  std::string_view name_end = {};
};

constexpr std::array<OldName, 15> kOldNames = {{
    {"stream_version", "the stream version"},
    {"maths_fingerprint", "the maths fingerprint"},
    {"inventory", "the inventory"},
    {"seed", "the seed"},
    {"trajectories", "the number of trajectories"},
    {"checkpoints", "the number of checkpoints"},
    {"repeats", "the number of repeats"},
    {"shard", "the shard"},
    {"samples/", "the content of data file "},
    {"series", "the study's list of series"},
    {"market/", "the market of series '", "'"},
    {"algorithm/", "the algorithm of series '", "'"},
    {"engine/", "the engine of series '", "'"},
    {"probes/", "the number of probes of series '", "'"},
    {"horizons/", "the list of horizons of series '", "'"},
}};

std::string old_name_of(const std::string& key) {
  for (const OldName& old : kOldNames) {
    if (!key.starts_with(old.key)) continue;
    return fmt::format("{}{}{}", old.name, key.substr(old.key.size()), old.name_end);
  }
  return key;
}

}  // namespace

std::string key_of_old_name(const std::string& name) {
  for (const OldName& old : kOldNames) {
    const std::size_t words = old.name.size() + old.name_end.size();
    if (old.key.ends_with('/') ? name.size() < words || !name.starts_with(old.name)
                               : name != old.name) {
      continue;
    }
    return std::string(old.key) + name.substr(old.name.size(), name.size() - words);
  }
  return name;
}

std::string encode_as_format_1(const Origin& origin, const Identity::Facts& facts) {
  std::string bytes;
  for (const auto& [key, value] : Identity{origin, facts}.entries()) {
    bytes += fmt::format("{}\n{}\n", old_name_of(key), value);
  }
  return bytes;
}

}  // namespace contractlab::detail
