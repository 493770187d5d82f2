#include "algorithms/design/preferred_values.h"

#include <array>
#include <cmath>

namespace ngfault {
namespace {

// The three digits of a series' step. Up to E24 they are older than the formula.
double Digits(int step, int series) {
  constexpr std::array kE24{100, 110, 120, 130, 150, 160, 180, 200, 220, 240, 270, 300,
                            330, 360, 390, 430, 470, 510, 560, 620, 680, 750, 820, 910};
  if (series <= 24) return kE24.at(step * 24 / series);
  const double digits = std::round(100 * std::pow(10, static_cast<double>(step) / series));
  return digits == 919 ? 920 : digits;
}

}  // namespace

Range PreferredNeighbours(double value, int series) {
  // A solution that is a preferred value but for its last digits is that value.
  constexpr double kSame = 1e-7;
  Range neighbours{0, kInfinity};
  const int decade = static_cast<int>(std::floor(std::log10(value)));
  for (int power = decade - 3; power <= decade - 1; ++power) {
    for (int step = 0; step < series; ++step) {
      const double scale = std::pow(10, std::abs(power));
      const double preferred =
          power < 0 ? Digits(step, series) / scale : Digits(step, series) * scale;
      if (preferred <= value * (1 + kSame)) neighbours.lo = preferred;
      if (preferred >= value * (1 - kSame) && preferred < neighbours.hi) neighbours.hi = preferred;
    }
  }
  return neighbours;
}

}  // namespace ngfault
