#pragma once

// Gives a program with kinds of its own all of contractlab's commands.

#include "contractlab/algorithms/kinds.hpp"

namespace contractlab {

// The whole `contractlab` program, with these kinds. Return its result from your main().
int run_command_line(int argc, const char* const* argv, const Kinds& kinds = builtin_kinds());

}  // namespace contractlab
