// Where a part's value stands in the circuit's matrix.
#pragma once

#include <cstddef>
#include <optional>

#include "algorithms/circuit/circuit.h"

namespace ngfault {

// Two terminals in a row, as the ends of a branch or of a controlling voltage.
[[nodiscard]] inline Pair Pins(const Device& device, std::size_t first) {
  return {device.terminals.at(first), device.terminals.at(first + 1)};
}

// The stamp Sign() x ac_scale x value x u v', times s if it is reactive, where u and v are pairs.
struct ValueTerm {
  Pair rows;
  Pair columns;
  bool is_reactive = false;
  // It stands in the device's own branch equation, whose other entries are plain numbers.
  bool is_in_branch = false;

  [[nodiscard]] double Sign() const { return is_in_branch ? -1 : 1; }
};

// For C, L, E, F, G and H, in whose stamps the value stands once and as a factor.
[[nodiscard]] inline std::optional<ValueTerm> ValueTermOf(const Device& device) {
  const Pair branch{device.branch};
  switch (device.kind) {
    case DeviceKind::kCapacitor:
      // A transcapacitance of a small-signal model has two more terminals, which control it.
      return ValueTerm{.rows = Pins(device, 0),
                       .columns = Pins(device, device.terminals.size() > 2 ? 2 : 0),
                       .is_reactive = true};
    case DeviceKind::kVccs:
      return ValueTerm{.rows = Pins(device, 0), .columns = Pins(device, 2)};
    case DeviceKind::kCccs:
      return ValueTerm{.rows = Pins(device, 0), .columns = {device.sensed.at(0)}};
    case DeviceKind::kInductor:
      return ValueTerm{
          .rows = branch, .columns = branch, .is_reactive = true, .is_in_branch = true};
    case DeviceKind::kVcvs:
      return ValueTerm{.rows = branch, .columns = Pins(device, 2), .is_in_branch = true};
    case DeviceKind::kCcvs:
      return ValueTerm{.rows = branch, .columns = {device.sensed.at(0)}, .is_in_branch = true};
    default:
      return std::nullopt;
  }
}

}  // namespace ngfault
