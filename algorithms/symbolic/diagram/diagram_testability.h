#pragma once

#include <cstddef>

#include "algorithms/symbolic/diagram/diagram.h"

namespace ngfault {

// The generic rank of the testability matrix, with a column for each symbol, in the prime field.
//
// Pi and Shi differentiate the coefficients of N and D, which overstates the rank if the two have
// a common factor. The rows here are the coefficients of D dN/dp - N dD/dp, which have the same
// rank without such a factor and the right one with it.
[[nodiscard]] std::size_t DiagramTestability(const Diagram& diagram, std::size_t symbols,
                                             const Monitor& monitor);

}  // namespace ngfault
