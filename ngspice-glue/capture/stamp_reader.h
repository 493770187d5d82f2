// Reads each device's own share of the AC system, by letting ngspice load one device at a time.
//
// Looking through the whole matrix after each device would be quadratic. Instead the devices are
// split into groups, and each group looks only at the cells that its parent group wrote to:
// n log n cheap loads, for any model. A cell starts at -0.0, which no sum with a non-zero term
// returns to, so devices that cancel each other exactly are still seen.
#pragma once

#include <span>

#include "algorithms/circuit/circuit.h"
#include "ngspice-glue/capture/equations.h"
#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {

// Fills the stamps and drives of devices[i] from instances[i]. ngspice must have just run an AC
// analysis; its matrix and right-hand side are overwritten.
void ReadStamps(const LiveCircuit& circuit, const Equations& equations,
                std::span<const LiveInstance> instances, std::span<const double> frequencies,
                std::span<Device> devices);

}  // namespace ngfault::glue
