#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "algorithms/circuit/circuit.h"

namespace ngfault {

// Something that can be measured on a unit.
struct Probe {
  Output output;
  std::optional<std::size_t> frequency;  // Index into Circuit::frequencies; unset at DC.
  std::optional<std::size_t> source;     // The one AC source that is driven; unset for all of them.
};

struct Measurement {
  Probe probe;
  double magnitude = 0;         // At DC, the signed value.
  std::optional<double> phase;  // In radians.
};

// The AC drives with only that independent source on: at its amplitude in the deck, or at 1 if it
// has none there. Without a source, all of the deck's.
[[nodiscard]] std::vector<Drive> DrivesOf(const Circuit& circuit,
                                          std::optional<std::size_t> source);

}  // namespace ngfault
