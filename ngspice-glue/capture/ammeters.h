// ngspice serves `.probe` with sources of 0 V, and names them after what they measure: `r1`, `q1:c`
// or, for a power, `r1:probe_int_n1`. They must neither pass for that part nor match `r*`.
#pragma once

#include <string_view>

#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {

// Renames all but those for a power, which only the captured circuit may rename.
void RenameAmmeters(const LiveCircuit& circuit);
[[nodiscard]] bool MeasuresPower(std::string_view name);

}  // namespace ngfault::glue
