#pragma once

#include <vector>

namespace contractlab::detail {

// A menu on the grid {1/n, ..., (n-1)/n}, as increasing indices; index i is the contract i/n.
using Bundle = std::vector<int>;

Bundle consecutive_bundle(int first, int size);
std::vector<double> grid_contracts(const Bundle& bundle, int grid);

// Values of bundles that are sums of terms in adjacent indices, where 0 stands for nothing:
//   link(0, i1) + link(i1, i2) + ... + close(ik).
class BundleValues {
 public:
  virtual double value(const Bundle& bundle) const = 0;
  virtual double link(int from, int to) const = 0;
  virtual double close(int last) const = 0;

 protected:
  ~BundleValues() = default;
};

}  // namespace contractlab::detail
