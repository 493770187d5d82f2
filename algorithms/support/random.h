#pragma once

#include <random>

namespace ngfault {

// Uniform in [-1, 1]. Unlike the standard distributions, it is the same with any library.
[[nodiscard]] inline double SignedDraw(std::mt19937& random) {
  return 2.0 * static_cast<double>(random()) / std::mt19937::max() - 1;
}

}  // namespace ngfault
