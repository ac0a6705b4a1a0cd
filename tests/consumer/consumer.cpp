// Adds a buyer and a distribution. With one argument it runs that study through the library, and
// with more it is the command line.
#include <cmath>
#include <cstdio>

#include "contractlab/tools/command_line.hpp"
#include "contractlab/tools/service.hpp"

namespace cl = contractlab;

struct Halfway final : cl::Buyer {
  double boundary(double x, double y) const override { return (x + y) / 2; }
};

struct Power final : cl::Distribution {
  explicit Power(double chosen) : power(chosen) {}
  double cdf(double x) const override { return std::pow(x, power); }
  double density(double x) const override { return power * std::pow(x, power - 1); }
  double power;
};

int main(int argc, char** argv) try {
  cl::Kinds kinds = cl::builtin_kinds();
  kinds.buyers.add({"halfway",
                    "takes the nearest contract",
                    {},
                    [](const cl::Parameters&, const cl::Distributions&) {
                      return std::make_shared<Halfway>();
                    }});
  kinds.distributions.add({"power",
                           "has the CDF x^power",
                           {"power"},
                           [](const cl::Parameters& keys, const cl::Distributions&) {
                             return std::make_shared<Power>(keys.number("power", {1, 100}));
                           }});
  if (argc != 2) return cl::run_command_line(argc, argv, kinds);
  if (!cl::run_study(argv[1], {.output = "library.h5"}, kinds)) return 1;
  std::printf("%.17g\n", cl::read_results("library.h5").at(0).optimum);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
