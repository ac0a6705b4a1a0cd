#include "contractlab/models/samples/samples_kind.hpp"

#include <fstream>

#include <gtest/gtest.h>

#include "contractlab/engine/mpi/job.hpp"
#include "contractlab/engine/study/study_file.hpp"
#include "contractlab/engine/study/toml_text.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

std::filesystem::path folder_with_prices() {
  std::filesystem::path folder = scratch_folder();
  std::ofstream file(folder / "f.csv");
  file << "price\n300\n";
  for (int row = 0; row < 999; ++row) file << (row % 3 == 0 ? "1.99\n" : "0.99\n");
  return folder;
}

TEST(SampleLibrary, WritesItsRowsAsTheSameAtoms) {
  SampleLibrary samples(folder_with_prices(), {}, {});
  Distributions kinds = builtin_kinds().distributions;
  kinds.add(samples.kind());
  const Parameters table(read_toml("kind = 'samples'\nfile = 'f.csv'\ncolumn = 'price'", "s"), "s");

  const Setting atoms = samples.as_plain_table(table);
  ASSERT_TRUE(atoms.keys.contains("values"));
  const auto written = kinds.read({read_toml(write_toml(atoms), "h"), "h"});
  const auto direct = kinds.read(table);
  EXPECT_EQ(written->units(), (Interval{0, 300}));
  EXPECT_EQ(written->jumps(), direct->jumps());
  for (const double x : direct->jumps()) EXPECT_EQ(written->cdf(x), direct->cdf(x));
  EXPECT_EQ(samples.stored().size(), 1);
}

TEST(SampleLibrary, RanksGetTheAtomsOfEveryMarket) {
  const std::string text = R"(
      horizons = [100]
      algorithm = [{ kind = 'tlvo' }]
      sweep = { 'market.offers' = [1, 3], 'market.buyer.a' = [2, 9] }
      [market]
      offers = 3
      buyer = { kind = 'data-plan', a = 3, b = 1 }
      types = { kind = 'samples', file = 'f.csv', column = 'price' })";
  const Study own = read_study(study_from_text({text}, "s", folder_with_prices()), builtin_kinds());
  const RankJob job = decode_job(encode_job(own, "check"));
  const Study sent = read_study(study_from_text(job.source, "s"), builtin_kinds());
  ASSERT_EQ(own.samples.size(), 1);
  for (std::size_t i = 0; i < own.markets.size(); ++i) {
    EXPECT_EQ(sent.markets[i].description, own.markets[i].description);
    EXPECT_EQ(sent.markets[i].first.truth->optimum().value,
              own.markets[i].first.truth->optimum().value);
  }
}

}  // namespace
}  // namespace contractlab::detail
