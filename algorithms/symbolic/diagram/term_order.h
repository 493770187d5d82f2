// The order in which terms are decided. A diagram grows exponentially with its frontier: the
// vertices that have both decided and undecided terms.
#pragma once

#include <cstddef>
#include <vector>

#include "algorithms/symbolic/diagram/two_graph.h"

namespace ngfault {

// All terms, open or not. Breadth first, then annealed for about `work` steps; repeatable.
[[nodiscard]] std::vector<std::size_t> OrderTerms(const TwoGraph& graph, std::size_t work);

}  // namespace ngfault
