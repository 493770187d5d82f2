#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "algorithms/bands/band.h"

namespace ngfault {

// Where to start fitting `count` variables: the lowest few valleys of a distance on a grid.
struct Starts {
  std::vector<std::vector<double>> points;
  double distance = kInfinity;  // Of the first.
};

[[nodiscard]] Starts ScanForStarts(std::size_t count, bool is_cheap,
                                   const std::function<double(std::span<const double>)>& distance);

}  // namespace ngfault
