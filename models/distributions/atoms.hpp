#pragma once

// Types that a share of all buyers have exactly.
//
// With atoms, cdf(x) is the share of buyers who belong below a boundary at x, which for an atom on
// the boundary depends on its Ties. Yet cdf(0) is always 0 and cdf(1) always 1, so that a region
// from 0 or up to 1 holds the atom there. A boundary that the type 1 is to lie above is kBelowTop.

#include <cstdint>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// A boundary this close to an atom is on it. It is tiny, because one outlier can put all other
// values very near 0. It is the same everywhere, or a region could take in the atoms at both ends.
inline constexpr double kOnAtom = 4e-15;
inline constexpr double kBelowTop = 1 - kOnAtom / 2;

// A region that is meant to end at 1 may miss it by a few roundings.
inline bool reaches_top(double x) { return x > 1 - kOnAtom / 4; }

// Which of two contracts a buyer takes who is indifferent between them.
enum class Ties : std::uint8_t { kCheaper, kDearer };

struct Atom {
  double type;
  double share;
  Ties ties = Ties::kDearer;
  bool is_capped = false;  // it stands at 1 for types above that

  bool is_inside() const { return type > 0 && type < 1; }
};

// A second base of the distributions that may have atoms.
class MaybeAtoms {
 public:
  // In increasing order of type.
  virtual std::vector<Atom> atoms() const = 0;

 protected:
  ~MaybeAtoms() = default;
};

inline std::vector<Atom> atoms_of(const Distribution& types) {
  const auto* knowing = dynamic_cast<const MaybeAtoms*>(&types);
  return knowing != nullptr ? knowing->atoms() : std::vector<Atom>();
}

}  // namespace contractlab::detail
