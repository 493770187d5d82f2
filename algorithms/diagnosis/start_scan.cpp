#include "algorithms/diagnosis/start_scan.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ngfault {
namespace {

// Dense near the nominal value, and sparse out towards opens and shorts.
std::vector<double> Grid(std::size_t points_a_side) {
  constexpr double kFarthest = 16;
  constexpr double kStretch = 4.2;
  std::vector<double> grid;
  const auto side = static_cast<int>(points_a_side);
  for (int i = -side; i <= side; ++i) {
    grid.push_back(kFarthest * std::sinh(kStretch * i / side) / std::sinh(kStretch));
  }
  return grid;
}

}  // namespace

Starts ScanForStarts(std::size_t count, bool is_cheap,
                     const std::function<double(std::span<const double>)>& distance) {
  constexpr std::size_t kMostStarts = 3;
  // Points to a side for one variable, for two, and for more.
  constexpr std::array<std::size_t, 3> kCheap{40, 12, 3};
  constexpr std::array<std::size_t, 3> kDear{12, 4, 1};
  const std::vector<double> grid =
      Grid((is_cheap ? kCheap : kDear)[std::clamp<std::size_t>(count, 1, 3) - 1]);
  std::size_t cells = 1;
  for (std::size_t k = 0; k < count; ++k) cells *= grid.size();
  const auto point_of = [&](std::size_t cell) {
    std::vector<double> point;
    for (; point.size() < count; cell /= grid.size()) point.push_back(grid[cell % grid.size()]);
    return point;
  };
  std::vector<double> distances;
  for (std::size_t cell = 0; cell < cells; ++cell) distances.push_back(distance(point_of(cell)));

  std::vector<std::size_t> valleys;
  for (std::size_t cell = 0; cell < cells; ++cell) {
    bool is_lowest = std::isfinite(distances[cell]);
    for (std::size_t stride = 1; stride < cells; stride *= grid.size()) {
      const std::size_t place = cell / stride % grid.size();
      if (place > 0 && distances[cell - stride] <= distances[cell]) is_lowest = false;
      if (place + 1 < grid.size() && distances[cell + stride] < distances[cell]) is_lowest = false;
    }
    if (is_lowest) valleys.push_back(cell);
  }
  std::ranges::stable_sort(valleys, {}, [&](std::size_t cell) { return distances[cell]; });
  Starts starts;
  for (const std::size_t cell : std::span(valleys).first(std::min(valleys.size(), kMostStarts))) {
    starts.points.push_back(point_of(cell));
    starts.distance = std::min(starts.distance, distances[cell]);
  }
  return starts;
}

}  // namespace ngfault
