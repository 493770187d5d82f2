// Names the region that a diode or transistor works in, from the values that ngspice reports.
#pragma once

#include <string_view>

#include "algorithms/circuit/circuit.h"
#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {

// Empty for other devices, and for models that do not report enough.
[[nodiscard]] std::string_view RegionOf(const LiveCircuit& circuit, const LiveInstance& instance,
                                        DeviceKind kind);

}  // namespace ngfault::glue
