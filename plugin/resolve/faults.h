#pragma once

#include <span>
#include <vector>

#include "algorithms/circuit/circuit.h"
#include "algorithms/circuit/fault.h"
#include "ngspice-glue/host.h"
#include "plugin/resolve/notes.h"

namespace ngfault::plugin {

// The faults of the `.fault` cards among `declarations`, by card, part and kind. One that is
// declared again keeps its place and takes the later card's resistance and weight. Throws
// glue::CardError.
[[nodiscard]] std::vector<Fault> ResolveFaults(const Circuit& circuit,
                                               std::span<const glue::Card> declarations,
                                               Notes& notes);

// An open and a short for each top-level resistor, capacitor and inductor.
[[nodiscard]] std::vector<Fault> DefaultFaults(const Circuit& circuit);

}  // namespace ngfault::plugin
