// libFuzzer target: any bytes are either a study or refused with a one-line InputError.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "contractlab/engine/parallel/family_checks.hpp"
#include "contractlab/engine/study/study_file.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/text_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace contractlab;
  static const Kinds kinds = builtin_kinds();
  try {
    // With no folder, a `samples` table opens no file.
    const std::string text = detail::decode_text({data, data + size}, "fuzz.toml");
    const detail::Study study =
        detail::read_study(detail::study_from_text({text}, "fuzz.toml"), kinds);
    if (study.tasks().empty()) std::abort();
    if (study.instances() <= 10) detail::check_families(study, 1, Stop());
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    if (!message.starts_with("fuzz.toml:")) std::abort();
    if (message.find_first_of("\r\n") != std::string_view::npos) std::abort();
  }
  return 0;
}
