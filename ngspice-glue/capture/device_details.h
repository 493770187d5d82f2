// Reads what a device is: its name, kind, terminals and main value.
#pragma once

#include <span>

#include "algorithms/circuit/circuit.h"
#include "ngspice-glue/capture/equations.h"
#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {

// Fills the rest of devices[i], whose stamp has been read, from instances[i].
void DescribeDevices(const LiveCircuit& circuit, const Equations& equations,
                     std::span<const LiveInstance> instances, std::span<Device> devices);

// Whether this is an S switch that is closed at the operating point but open in its AC stamp.
[[nodiscard]] bool IsWronglyOpenSwitch(const LiveCircuit& circuit, const LiveInstance& instance,
                                       const Device& device,
                                       std::span<const double> operating_point);

}  // namespace ngfault::glue
