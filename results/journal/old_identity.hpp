// Format versions 1 and 2 named the facts of an identity in the words of their messages.
#pragma once

#include <string>

#include "contractlab/results/journal/identity.hpp"

namespace contractlab::detail {

// The key that a name of those formats stands for. A key stands for itself.
std::string key_of_old_name(const std::string& name);

// As format version 1 wrote it, which had no inventory.
std::string encode_as_format_1(const Origin& origin, const Identity::Facts& facts = {});

}  // namespace contractlab::detail
