// `ac dec|oct|lin N F1 F2` and `ac list F1 F2 ...`.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace ngfault::plugin {

inline constexpr int kMostFrequencies = 1'000'000;

// What the frequencies of `.ac` depend on besides its own line.
struct SweepRules {
  int ngspice_version = 0;
  double reltol = 1e-3;  // Sets how far the last point may pass F2.
};

// The frequencies that `.ac` would visit, to the last bit. `words` are those after `ac`.
[[nodiscard]] std::vector<double> ParseSweep(std::span<const std::string> words,
                                             const SweepRules& rules);

}  // namespace ngfault::plugin
