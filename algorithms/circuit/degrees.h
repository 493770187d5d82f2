#pragma once

#include <numbers>

namespace ngfault {

[[nodiscard]] constexpr double Degrees(double radians) {
  return radians * (180 / std::numbers::pi);
}

}  // namespace ngfault
