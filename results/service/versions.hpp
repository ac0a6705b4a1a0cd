#pragma once

#include <string>
#include <utility>
#include <vector>

namespace contractlab::detail {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

std::string program_version();

// Of the program, its compiler and its libraries.
NamedTexts build_versions();

// What differs between two equal runs.
NamedTexts circumstances(int threads, double seconds);

}  // namespace contractlab::detail
