// Undoes what some models do to their own parameters each time they are set up.
//
// On 39.3, for one, each analysis multiplies a diode's area by its m= again.
#pragma once

#include <utility>
#include <vector>

#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {

// Puts those parameters back when it goes, without marking them as given.
class DriftGuard {
 public:
  explicit DriftGuard(const LiveCircuit& circuit);
  DriftGuard(const DriftGuard&) = delete;
  DriftGuard& operator=(const DriftGuard&) = delete;
  ~DriftGuard();

 private:
  std::vector<std::pair<double*, double>> saved_;
};

}  // namespace ngfault::glue
