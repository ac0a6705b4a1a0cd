#pragma once

#include <stdexcept>

namespace contractlab {

// A mistake in what the user gave us. The message names the file, the place and the cause, and the
// command line exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace contractlab
