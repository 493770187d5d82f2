// Seeded circuits, tolerances, units and faults for property tests.
#pragma once

#include <random>
#include <vector>

#include "algorithms/circuit/fault.h"
#include "algorithms/circuit/tolerance.h"
#include "tests/algorithms/netlist.h"

namespace ngfault::testing {

// A connected RLC circuit driven at node 1, with couplings and all four controlled sources.
[[nodiscard]] Netlist RandomNetlist(std::mt19937& random);

// Relative, absolute, asymmetric and lot tolerances of about `size` on most parts.
[[nodiscard]] Tolerances RandomTolerances(const Netlist& netlist, double size,
                                          std::mt19937& random);

// A random unit, at a corner of the box or inside it. `defect` may be null.
[[nodiscard]] Unit RandomUnit(const Netlist& netlist, const Tolerances& tolerances,
                              const Defect* defect, bool at_corner, std::mt19937& random);

// One fault of any kind for each element but the first.
[[nodiscard]] std::vector<Fault> RandomFaults(const Netlist& netlist, std::mt19937& random);

}  // namespace ngfault::testing
