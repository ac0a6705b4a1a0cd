#pragma once

#include <exception>
#include <new>
#include <string>

namespace contractlab::detail {

// What went wrong, in words for the user. std::bad_alloc has none but its own name.
inline std::string failure_text(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) == nullptr) return error.what();
  return "out of memory; allow more, or use fewer threads, trajectories or checkpoints, or a "
         "smaller grid or data file (a run keeps its finished work, and --dry-run estimates its "
         "memory)";
}

}  // namespace contractlab::detail
