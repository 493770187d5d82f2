#include "algorithms/tracking/corners.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace ngfault {

std::vector<Direction> ChooseCorners(const std::vector<Direction>& slopes, double enough,
                                     std::size_t most) {
  // Entry 2 i is how near quantity i has come to its upper end, and 2 i + 1 to its lower.
  std::vector<double> reached(2 * slopes.size(), 0);
  std::vector<double> ranges;
  for (const Direction& slope : slopes) {
    double range = 0;
    for (const double each : slope) range += std::abs(each);
    if (!(range > 0 && std::isfinite(range))) std::fill_n(&reached[2 * ranges.size()], 2, 1);
    ranges.push_back(range);
  }
  std::vector<Direction> corners;
  while (!reached.empty() && corners.size() < most) {
    const auto worst =
        static_cast<std::size_t>(std::ranges::min_element(reached) - reached.begin());
    if (reached[worst] >= enough) break;
    Direction& corner = corners.emplace_back();
    for (const double slope : slopes[worst / 2]) {
      corner.push_back((slope < 0) == (worst % 2 == 0) ? -1 : 1);
    }
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      const double share =
          std::inner_product(corner.begin(), corner.end(), slopes[i].begin(), 0.0) / ranges[i];
      reached[2 * i] = std::max(reached[2 * i], share);
      reached[2 * i + 1] = std::max(reached[2 * i + 1], -share);
    }
  }
  return corners;
}

std::vector<Direction> SomeCorners(std::size_t variables, std::size_t count) {
  constexpr std::size_t kMostToCount = 16;
  const bool takes_all = variables < kMostToCount && (std::size_t{1} << variables) <= count;
  std::vector corners(takes_all ? std::size_t{1} << variables : count, Direction(variables));
  std::mt19937 random(1);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    for (std::size_t k = 0; k < variables; ++k) {
      corners[i][k] = ((takes_all ? i >> k : random()) & 1) != 0 ? 1 : -1;
    }
  }
  return corners;
}

}  // namespace ngfault
