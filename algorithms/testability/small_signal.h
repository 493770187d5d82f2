// A circuit with its diodes and transistors taken apart into named linear elements.
//
// A stamp, completed by ground's row and column, is in one way only a sum of two-terminal elements
// and of controlled currents that end at the inner emitter or source and are controlled against it.
// The sum equals the stamp but for the stamp's own rounding, below which elements are left out.
#pragma once

#include "algorithms/circuit/circuit.h"

namespace ngfault {

// Unknowns and devices keep their numbers. A device that is taken apart becomes a kSubcircuit, and
// its elements follow all others, named "q1.gm", "q1.cmu", "q1.rb" or else after their nodes:
//
//   "q1.g_a_b", "q1.gm_a_b"   kVccs, in siemens; a conductance is controlled by its own two nodes
//   "q1.c_a_b", "q1.cm_a_b"   kCapacitor; a transcapacitance has four terminals, as a kVccs has
//   "q1.rb" and its like      kResistor, in ohms
//
// Devices with sampled entries or with branch currents stay whole, and so do two-terminal devices
// of kind kOther. The result holds for AC only: it has lost the devices' bias currents.
[[nodiscard]] Circuit WithSmallSignalElements(const Circuit& circuit);

}  // namespace ngfault
