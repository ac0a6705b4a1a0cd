#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/samples/samples_kind.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

struct StudyInput {
  std::shared_ptr<const Setting> settings;
  StudySource source;                                // what a result keeps of it
  std::string name;                                  // for messages
  std::optional<std::filesystem::path> folder = {};  // of its samples; none if they are stored
  std::optional<Count> only_horizon = {};            // in place of the study's own
  bool market_only = false;                          // it then needs no horizons or algorithms
};

// From the TOML text of a study file, or of a result.
StudyInput study_from_text(StudySource source, std::string name,
                           std::optional<std::filesystem::path> folder = {});
// From a program, whose settings stand on no line.
StudyInput study_from_settings(const Setting& settings, std::string name,
                               std::filesystem::path folder = {});

// Adds the kinds that only the study reader can make: `dirichlet` and `samples`.
Kinds with_readers_kinds(Kinds kinds, SampleLibrary& samples);

// Checks everything, so that a study that comes back can run, but for the later instances of its
// families. Those take longer, and check_families() does them.
Study read_study(const StudyInput& input, const Kinds& kinds, const Notes& notes = {},
                 const Notes& warnings = {});

}  // namespace contractlab::detail
