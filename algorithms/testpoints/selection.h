// Chooses test points from a dictionary: by the entropy method, and then by exact search.
#pragma once

#include <vector>

#include "algorithms/testpoints/costs.h"
#include "algorithms/testpoints/dictionary.h"

namespace ngfault {

inline constexpr double kDefaultSearchBudget = 3e8;

// The set holds a point of each of `demands`, none of which may be empty, and uses each required
// probe. It tells apart any two entries that some point does; for detection, leave out all entries.
[[nodiscard]] Selection SelectPoints(const Dictionary& dictionary, std::vector<Bits> demands,
                                     const Costs& costs, double budget, const Monitor& monitor);

}  // namespace ngfault
