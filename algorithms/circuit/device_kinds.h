#pragma once

#include "algorithms/circuit/circuit.h"

namespace ngfault {

// R, C or L: a part whose value may not reach zero.
[[nodiscard]] constexpr bool IsPassive(DeviceKind kind) {
  return kind == DeviceKind::kResistor || kind == DeviceKind::kCapacitor ||
         kind == DeviceKind::kInductor;
}

}  // namespace ngfault
