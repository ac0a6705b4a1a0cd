// The files that a policy has opened. Each travels with its trajectories as a hidden measure, whose
// name holds the file's path and digest, so that stored work can be dropped once the file changes.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace contractlab::detail {

// For the file as it is now, which may be absent.
std::string opened_file_measure(const std::filesystem::path& path);

bool is_opened_file(std::string_view measure);

// That measure's file, if it is no longer as it was.
std::optional<std::filesystem::path> changed_file(std::string_view measure);

}  // namespace contractlab::detail
