// libFuzzer target: any bytes are either binned consistently or refused with a one-line InputError.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <string>
#include <string_view>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/gzip.hpp"
#include "contractlab/models/samples/samples_file.hpp"

namespace {

using contractlab::detail::SampleBins;
using contractlab::detail::SampleRequest;

void require(bool holds) {
  if (!holds) std::abort();
}

void check(const std::string& bytes, const SampleRequest& request) {
  try {
    const SampleBins bins = bin_samples(bytes, "fuzz.csv", request);
    const std::int64_t values =
        std::accumulate(bins.counts.begin(), bins.counts.end(), std::int64_t{0});
    require(bins.counts.size() == static_cast<std::size_t>(request.bins));
    require(bins.range[0] < bins.range[1]);
    require(values > 0);
    const std::int64_t rows = std::ssize(bins.values);
    require(contractlab::detail::is_gzip(bytes) || rows + bins.skipped <= std::ssize(bytes));
    require(values ==
            (request.weights ? std::reduce(bins.repeats.begin(), bins.repeats.end()) : rows));
    require(std::ssize(bins.repeats) == (request.weights ? rows : 0));
    require(bins.clipped <= (request.clip || request.clips_above ? rows : 0));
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
  check(std::string("\x1F\x8B\x08\0\0\0\0\0\0\3", 10) + bytes, {.column = "fare"});
  return 0;
}
