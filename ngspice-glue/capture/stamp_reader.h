// Reads each device's own share of the AC system, by letting ngspice load one device at a time.
//
// Looking through the whole matrix after each device would be quadratic. Instead the devices are
// split into groups, and each group looks only at the cells that its parent group wrote to:
// n log n cheap loads, for any model. A cell starts at -0.0, which no sum with a non-zero term
// returns to, so devices that cancel each other exactly are still seen.
//
// A circuit that is solved again and again skips that search while its devices keep to their cells.
#pragma once

#include <span>
#include <vector>

#include "algorithms/circuit/circuit.h"
#include "ngspice-glue/capture/equations.h"
#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {

// By instance: the unknowns among whose rows and columns it has written so far, in order.
using Footprints = std::vector<std::vector<Unknown>>;

// Fills the stamps and drives of devices[i] from instances[i]. ngspice must be in an AC
// analysis; its matrix and right-hand side are overwritten. Wrong `footprints` cost only time.
void ReadStamps(const LiveCircuit& circuit, const Equations& equations,
                std::span<const LiveInstance> instances, std::span<const double> frequencies,
                Footprints& footprints, std::span<Device> devices);

}  // namespace ngfault::glue
