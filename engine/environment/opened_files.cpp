#include "contractlab/engine/environment/opened_files.hpp"

#include <algorithm>
#include <cstdint>
#include <fstream>

#include <fmt/format.h>

#include "contractlab/models/checksum.hpp"

namespace contractlab::detail {
namespace {

constexpr std::string_view kOpened = "_opened ";
constexpr std::size_t kDigestDigits = 16;

}  // namespace

std::string opened_file_measure(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::uint64_t digest = 0;
  for (std::string block(std::size_t{1} << 16U, '\0'); file;) {
    file.read(block.data(), std::ssize(block));
    digest = checksum({block.data(), static_cast<std::size_t>(file.gcount())}, digest);
  }
  std::string name = fmt::format("{}{:0{}x} {}", kOpened, digest, kDigestDigits, path.string());
  std::ranges::replace(name, '\n', '?');  // which ends a name in a block
  return name;
}

bool is_opened_file(std::string_view measure) { return measure.starts_with(kOpened); }

std::optional<std::filesystem::path> changed_file(std::string_view measure) {
  std::filesystem::path path =
      measure.substr(std::min(measure.size(), kOpened.size() + kDigestDigits + 1));
  if (opened_file_measure(path) == measure) return {};
  return path;
}

}  // namespace contractlab::detail
