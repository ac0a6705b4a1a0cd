#include "contractlab/models/optimum/bundle.hpp"

#include <algorithm>
#include <numeric>

namespace contractlab::detail {

Bundle consecutive_bundle(int first, int size) {
  Bundle bundle(size);
  std::iota(bundle.begin(), bundle.end(), first);
  return bundle;
}

std::vector<double> grid_contracts(const Bundle& bundle, int grid) {
  std::vector<double> contracts(bundle.size());
  std::ranges::transform(bundle, contracts.begin(),
                         [grid](int index) { return static_cast<double>(index) / grid; });
  return contracts;
}

}  // namespace contractlab::detail
