#pragma once

#include "algorithms/circuit/circuit.h"
#include "algorithms/linear/verified_solver.h"

namespace ngfault {

// Throws Error unless `system` has the simulator's own solution, as far as the simulator's rounding
// lets one tell. `solver` has factored it at the reference's frequency. A circuit without a
// reference passes.
void CheckAgainstReference(const Circuit& circuit, const LinearSystem& system,
                           VerifiedSolver& solver);

}  // namespace ngfault
