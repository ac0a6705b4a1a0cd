#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// The I-th of N even shares of every task's trajectories.
struct Shard {
  Count index = 0;
  Count count = 1;

  bool operator==(const Shard&) const = default;
  Count first(Count trajectories) const { return trajectories * index / count; }
  Count past(Count trajectories) const { return trajectories * (index + 1) / count; }
};

// What drew some trajectories. The same study draws the same bits wherever this is the same.
struct Origin {
  Count stream_version = 0;
  std::string maths_fingerprint;

  auto operator<=>(const Origin&) const = default;  // NOLINT(modernize-use-nullptr)
};

// More than one only where the user had work pooled with --ignore-fingerprint.
using Origins = std::set<Origin>;

// This build on this machine.
const Origin& own_origin();

// "NAME is 1 there and 2 here".
std::string contrast(const std::string& name, const auto& there, const auto& here) {
  return fmt::format("{} is {} there and {} here", name, there, here);
}

// "the stream version is 1 there and 2 here", with how to pool the two all the same.
std::optional<std::string> first_difference(const Origin& there, const Origin& here);

// How the key of a fact starts, if its value is the digest of some samples.
inline constexpr std::string_view kSamplesFact = "samples/";

// All that decides a run's numbers. Work is never pooled between different facts, and between
// different origins only if the user asks.
struct Identity {
  // By key, such as "seed" or "market/SERIES". Users' files hold these keys, so they never change.
  using Facts = std::vector<std::pair<std::string, std::string>>;

  Origin origin = own_origin();
  Facts facts = {};            // about the study
  std::string inventory = {};  // encoded, for other studies to reuse the work; none in format 1

  // As alternate lines of key and value.
  std::string encode() const;
  static Identity decode(const std::string& bytes);
};

Identity identity_of(const Study& study, std::optional<Shard> shard = {});

// "the seed is 1 there and 2 here", for the first fact that differs, or else for the origin.
std::optional<std::string> first_difference(const Identity& there, const Identity& here,
                                            bool ignore_origin);

}  // namespace contractlab::detail
