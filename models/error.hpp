#pragma once

// The exceptions that stand for bad input.

#include <stdexcept>
#include <string>
#include <utility>

namespace contractlab {

// A mistake in what the user gave us. The message names the file, the place and the cause, and the
// command line exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// An algorithm cannot run in some market or at some horizon. `key` is the study key to blame: one
// of the algorithm's own, or one such as "market.offers". The study reader adds the file and line.
class Refusal : public InputError {
 public:
  Refusal(std::string key, const std::string& cause) : InputError(cause), key_(std::move(key)) {}
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

}  // namespace contractlab
