#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "contractlab/models/optimum/bundle.hpp"

namespace contractlab::detail {

// A list that keeps its bundles' memory when it is cleared.
class BundleList {
 public:
  std::size_t size() const { return size_; }
  std::span<const Bundle> bundles() const { return {bundles_.data(), size_}; }

  void clear() { size_ = 0; }
  void add(std::span<const int> bundle) {
    if (size_ == bundles_.size()) bundles_.emplace_back();
    bundles_[size_++].assign(bundle.begin(), bundle.end());
  }
  // Bundles of one size keep their order.
  void sort_by_size() {
    const auto listed = std::span(bundles_).first(size_);
    const auto shorter = [](const Bundle& a, const Bundle& b) { return a.size() < b.size(); };
    if (std::is_sorted(listed.begin(), listed.end(), shorter)) return;
    std::stable_sort(listed.begin(), listed.end(), shorter);
  }

 private:
  std::vector<Bundle> bundles_;
  std::size_t size_ = 0;
};

}  // namespace contractlab::detail
