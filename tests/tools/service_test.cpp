#include "contractlab/tools/service.hpp"

#include <fstream>

#include <gmock/gmock.h>

#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

struct OwnError {};

struct Throwing final : Algorithm {
  PolicyFactory prepare(const Shop& /*shop*/) const override { throw OwnError(); }
};

TEST(RunStudy, LetsAProgramKeepItsOwnNamesAndExceptions) {
  Kinds kinds = builtin_kinds();
  const auto make = [](const Parameters& /*keys*/) { return std::make_shared<Throwing>(); };
  kinds.algorithms.add({"thompson", "was the program's first", {}, make});
  EXPECT_THROW(kinds.algorithms.add({"thompson", "", {}, make}), std::invalid_argument);
  kinds.algorithms.add({"tlvo", "shadows any built-in kind", {}, make});
  EXPECT_FALSE(kinds.algorithms.is_builtin("tlvo"));

  const std::filesystem::path folder = scratch_folder();
  std::ofstream(folder / "study.toml") << Scenario{.algorithm = "kind = 'thompson'"}.study().text;
  std::string notes;
  const RunOptions options = {.output = folder / "out.h5",
                              .threads = 1,
                              .on_note = [&](const std::string& note) { notes += note; }};
  EXPECT_THROW(run_study(folder / "study.toml", options, kinds), OwnError);
  EXPECT_THAT(notes, testing::HasSubstr("series 'thompson', horizon 1e4, trajectory 0"));
}

}  // namespace
}  // namespace contractlab::detail
