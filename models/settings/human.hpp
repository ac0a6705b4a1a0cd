#pragma once

// Numbers as people write and read them.

#include <cstdint>
#include <string>
#include <vector>

#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

std::string human_duration(double seconds);
std::string human_bytes(double bytes);
// "1e9" for a round count, and all the digits for any other.
std::string human_count(Count count);
// "1 thread" or "2 threads".
std::string counted(Count count, const std::string& noun);
// To this many significant digits, or "-" for NaN.
std::string human_number(double value, int digits = 6);
// With this many decimals, or "-" for NaN.
std::string human_decimal(double value, int decimals);

// These read the value of a command-line option, which a refusal names.
// "1000000", "1_000_000" or "1e6".
Count parse_count(const std::string& option, const std::string& text, Count low, Count high);
double parse_number(const std::string& option, const std::string& text);
// Seconds, as in "90", "90s", "10m", "2h", "1d" or "1:30:00", or Slurm's "1-12", "1-12:30",
// "1-12:30:00" and "UNLIMITED". A bare number, which Slurm takes for minutes, is seconds.
double parse_duration(const std::string& option, const std::string& text);

// Aligned columns: the first `text_columns` to the left, and the others to the right.
std::string text_table(const std::vector<std::vector<std::string>>& rows,
                       std::size_t text_columns = 0);

}  // namespace contractlab::detail
