#pragma once

#include <algorithm>

#include "algorithms/circuit/circuit.h"

namespace ngfault {

// R, C or L: a part whose value may not reach zero.
[[nodiscard]] constexpr bool IsPassive(DeviceKind kind) {
  return kind == DeviceKind::kResistor || kind == DeviceKind::kCapacitor ||
         kind == DeviceKind::kInductor;
}

[[nodiscard]] inline bool IsIndependentSource(const Device& device) {
  return device.kind == DeviceKind::kVoltageSource || device.kind == DeviceKind::kCurrentSource;
}

[[nodiscard]] inline bool IsParameter(const Device& device) {
  return device.kind == DeviceKind::kParameter;
}

// Whether the device's main value can vary: R, C, L, K, E, F, G, H and the sources; or a
// parameter.
[[nodiscard]] inline bool HasMainValue(const Device& device) {
  switch (device.kind) {
    case DeviceKind::kDiode:
    case DeviceKind::kBjt:
    case DeviceKind::kJfet:
    case DeviceKind::kMosfet:
    case DeviceKind::kVdmos:
    case DeviceKind::kOther:
    case DeviceKind::kSubcircuit:
      return false;
    default:
      return true;
  }
}

// False for C, L and K.
[[nodiscard]] inline bool CanMoveBias(const Device& device) {
  return device.kind != DeviceKind::kCapacitor && device.kind != DeviceKind::kInductor &&
         device.kind != DeviceKind::kCoupling;
}

// Whether no stamp depends on the operating point.
[[nodiscard]] inline bool HasLinearStamps(const Circuit& circuit) {
  return std::ranges::all_of(
      circuit.devices, [](const Device& device) { return device.linear || IsParameter(device); });
}

// Whether the DC solution follows from the AC stamps and the sources' values.
[[nodiscard]] inline bool HasLinearDc(const Circuit& circuit) {
  return std::ranges::all_of(circuit.devices, [](const Device& device) {
    if (device.kind == DeviceKind::kResistor) return device.dc_scale == device.ac_scale;
    return HasMainValue(device) || device.kind == DeviceKind::kSubcircuit;
  });
}

}  // namespace ngfault
