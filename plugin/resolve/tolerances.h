#pragma once

#include <span>

#include "algorithms/circuit/circuit.h"
#include "algorithms/circuit/tolerance.h"
#include "ngspice-glue/host.h"
#include "plugin/resolve/notes.h"
#include "plugin/resolve/part_selector.h"

namespace ngfault::plugin {

// What the `.tol` cards among `declarations` say of the circuit, in the order of its devices. The
// last card that matches a part wins. Throws glue::CardError.
[[nodiscard]] Tolerances ResolveTolerances(PartSelector& parts,
                                           std::span<const glue::Card> declarations, Notes& notes);

// Throws Error if the two spreads together can take a resistor, capacitor or inductor to zero, or
// make no sense for the temperature.
void CheckSpreads(const Device& device, const Spread& own, const Spread& lot);

}  // namespace ngfault::plugin
