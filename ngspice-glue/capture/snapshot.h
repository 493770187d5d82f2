// What one solution of the circuit yields, and its form on the way from a child to the parent.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "algorithms/circuit/circuit.h"

namespace ngfault::glue {

struct Snapshot {
  Circuit circuit;
  std::vector<std::string> warnings;  // Where ngspice's AC model is not what a user would expect.
};

// Both ends are the same program, so numbers travel as they lie in memory.
[[nodiscard]] std::string Encode(const Snapshot& snapshot);
[[nodiscard]] Snapshot DecodeSnapshot(std::string_view bytes);

}  // namespace ngfault::glue
