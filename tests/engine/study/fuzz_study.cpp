// libFuzzer target: any bytes are either a study or refused with a one-line InputError.

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "contractlab/engine/parallel/family_checks.hpp"
#include "contractlab/engine/study/study_file.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/text_file.hpp"

namespace {

using namespace contractlab;

// With the rest of a study given, every input reaches a formula or a list. It replaces the @.
constexpr std::array<std::string_view, 8> kMarkets = {
    "buyer.kind = 'posted-price'\ntypes = { kind = 'demand', share = '@' }",
    "buyer.kind = 'posted-price'\ntypes = { kind = 'demand', share = 'exp(-k*@)', with.k = 0.1 }",
    "types.kind = 'uniform'\nbuyer = { kind = 'utility', payoff = '@' }",
    "types.kind = 'uniform'\nbuyer = { kind = 'utility', payoff = 'x*(theta-x)', revenue = '@' }",
    "buyer.kind = 'posted-price'\ntypes = { kind = 'discrete', values = [@] }",
    "buyer.kind = 'posted-price'\ntypes = { kind = 'discrete', values = [1, 9], weights = [@] }",
    "buyer.kind = 'posted-price'\ntypes = { kind = 'samples', values = [@], bins = 'none' }",
    "buyer.kind = 'posted-price'\ntypes = { kind = 'samples', values = [1, 9], weights = [@] }"};

void check_types(const Distribution& types) {
  constexpr int kSteps = 100;
  double below = 0;
  for (int i = 0; i <= kSteps; ++i) {
    const double share = types.cdf(1.0 * i / kSteps);
    if (!(share >= below - 1e-9 && share <= 1 + 1e-9)) std::abort();
    below = share;
  }
}

void check(const std::string& bytes) {
  static const Kinds kinds = builtin_kinds();
  try {
    // With no folder, a `samples` table opens no file.
    const std::string text = detail::decode_text(bytes, "fuzz.toml");
    const detail::Study study =
        detail::read_study(detail::study_from_text({text}, "fuzz.toml"), kinds);
    if (study.tasks().empty()) std::abort();
    check_types(study.market({}).types());
    if (study.instances() <= 10) detail::check_families(study, 1);
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    if (!message.starts_with("fuzz.toml:")) std::abort();
    if (message.find_first_of("\r\n") != std::string_view::npos) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  check(bytes);
  if (bytes.empty()) return 0;
  std::string market(kMarkets.at(data[0] % kMarkets.size()));
  market.replace(market.find('@'), 1, bytes.substr(1));
  check(
      "horizons = [10]\nalgorithm = [{ kind = 'commit' }]\n[market]\noffers = 2\nmax_price = 10\n"
      "unit_cost = 1\n" +
      market);
  return 0;
}
