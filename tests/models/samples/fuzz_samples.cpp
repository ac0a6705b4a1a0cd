// libFuzzer target: any bytes are either read consistently or refused with a one-line InputError.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <string>
#include <string_view>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/samples_file.hpp"

namespace {

using contractlab::detail::Sample;
using contractlab::detail::SampleRequest;

void require(bool holds) {
  if (!holds) std::abort();
}

void check(const std::string& bytes, const SampleRequest& request) {
  try {
    const Sample sample = read_sample(bytes, "fuzz.csv", request);
    const std::int64_t rows = std::ssize(sample.values);
    const std::int64_t buyers =
        request.weights ? std::reduce(sample.repeats.begin(), sample.repeats.end()) : rows;
    require(std::ssize(sample.counts) == request.bins.value_or(0));
    require(!request.bins || buyers == std::reduce(sample.counts.begin(), sample.counts.end()));
    require(sample.range[0] < sample.range[1]);
    require(buyers > 0);
    require(rows + sample.skipped + sample.skipped_text <= std::ssize(bytes));
    require(std::ssize(sample.repeats) == (request.weights ? rows : 0));
    require(sample.clipped <= (request.clip || request.clips_above ? rows : 0));
  } catch (const contractlab::InputError& error) {
    const std::string_view message = error.what();
    require(message.starts_with("fuzz.csv:"));
    require(message.find_first_of("\r\n") == std::string_view::npos);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  check(bytes, {.column = "fare"});
  // With a header given, every input reaches the cells.
  check("id;fare\n" + bytes, {.column = "fare", .range = {{0.1, 0.7}}, .bins = 7, .clip = true});
  check("fare\n" + bytes, {.column = "fare", .bins = 1, .decimal_mark = size % 2 == 0 ? '.' : ','});
  check("fare\n" + bytes, {.column = "fare", .missing = {"?", "-9"}});
  check("fare,n\n" + bytes, {.column = "fare", .weights = "n"});
  check("n;fare\n" + bytes,
        {.column = "fare", .range = {{0, 5}}, .weights = "n", .clips_above = true});
  check("id,fare\n" + bytes, {.column = "fare", .skips_text = true});
  return 0;
}
