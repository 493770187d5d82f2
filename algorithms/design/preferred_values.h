#pragma once

#include "algorithms/bands/band.h"

namespace ngfault {

// The nearest values of an E series at or below, and at or above, a positive value. `series` is 6,
// 12, 24, 48, 96 or 192.
[[nodiscard]] Range PreferredNeighbours(double value, int series);

}  // namespace ngfault
