#pragma once

#include <functional>
#include <span>

#include "algorithms/linear/sparse_matrix.h"

namespace ngfault {

// Solves a system at each AC point in plain floating point, and passes on each solution with the
// point's place in `points`. It keeps the pivots from one frequency to the next for as long as the
// residual stays small. Throws Error where the system is singular.
void SolveSweep(const LinearSystem& system, std::span<const FrequencyPoint> points,
                const std::function<void(std::size_t, std::span<const Complex>)>& use);

}  // namespace ngfault
