#pragma once

#include <cstddef>
#include <set>
#include <vector>

namespace ngfault {

// `failures` holds the blocks that take part in each failed test, sorted. Each group of the result
// is the blocks of all smallest sets that explain one cluster of those failures.
[[nodiscard]] std::vector<std::vector<std::size_t>> Accuse(
    const std::set<std::vector<std::size_t>>& failures);

}  // namespace ngfault
