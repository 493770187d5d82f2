#include "algorithms/faults/window.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ngfault {
namespace {

using std::numbers::pi;

constexpr double kAngleRounding = SumError(32);

double Middle(const Range& range) { return (range.lo + range.hi) / 2; }
double HalfWidth(const Range& range) { return (range.hi - range.lo) / 2; }
double AngleBetween(double a, double b) { return std::abs(std::remainder(a - b, 2 * pi)); }

Range WidenedMagnitude(const Range& range, const Tester& tester) {
  const double lo = (range.lo * (1 - SumError(0)) - tester.floor) / (1 + tester.accuracy);
  const double hi = Up((range.hi + tester.floor) / (1 - tester.accuracy));
  return {std::max(lo, 0.0), tester.accuracy < 1 ? hi : kInfinity};
}

double PhaseError(const Tester& tester, double magnitude) {
  const double sine = Up(tester.accuracy + tester.floor / magnitude);
  return sine < 1 ? std::asin(sine) : kInfinity;
}

}  // namespace

bool Window::LimitsPhase() const { return HalfWidth(phase) < pi; }

Window WindowOf(const Band& band, const Tester& tester) {
  return {band.magnitude, tester.reads_phase ? band.phase : Range{}};
}

Window Widened(const Window& window, const Tester& tester, double least_magnitude) {
  const Range magnitude = WidenedMagnitude(window.magnitude, tester);
  // A smaller response fails by its magnitude, whatever its phase.
  const double error = PhaseError(tester, std::max(least_magnitude, magnitude.lo)) + kAngleRounding;
  return {magnitude, {window.phase.lo - error, window.phase.hi + error}};
}

bool RejectsAll(const Window& window, const Tester& tester, const Band& band) {
  const Range magnitude = WidenedMagnitude(window.magnitude, tester);
  if (band.magnitude.lo > magnitude.hi || band.magnitude.hi < magnitude.lo) return true;
  if (!window.LimitsPhase() || !(HalfWidth(band.phase) < pi)) return false;
  return AngleBetween(Middle(band.phase), Middle(window.phase)) >
         HalfWidth(band.phase) + HalfWidth(Widened(window, tester, band.magnitude.lo).phase);
}

std::optional<Test> FirstRejection(const ByTest<Window>& windows, const Tester& tester,
                                   const ByTest<Band>& bands) {
  for (std::size_t frequency = 0; !windows.empty() && frequency < windows[0].size(); ++frequency) {
    for (std::size_t output = 0; output < windows.size(); ++output) {
      if (RejectsAll(windows[output][frequency], tester, bands[output][frequency])) {
        return Test{output, frequency};
      }
    }
  }
  return std::nullopt;
}

Standing StandingOf(const Window& window, const Tester& tester, const Ball& response) {
  const double least = std::max(response.MinModulus(), 0.0);
  const double most = response.MaxModulus();
  const auto holds = [&](const Range& range) { return least >= range.lo && most <= range.hi; };
  if (!response.IsBounded() || !holds(WidenedMagnitude(window.magnitude, tester))) {
    return Standing::kOutside;
  }
  double beyond = -kInfinity;
  if (window.LimitsPhase()) {
    const double blur = std::min(2 * response.radius / least, pi);
    beyond =
        AngleBetween(std::arg(response.mid), Middle(window.phase)) + blur - HalfWidth(window.phase);
  }
  if (holds(window.magnitude) && beyond <= 0) return Standing::kInside;
  return beyond <= PhaseError(tester, most) + kAngleRounding ? Standing::kMarginal
                                                             : Standing::kOutside;
}

double ScaleOf(const Range& range) {
  constexpr double kShareOfOnlyEdge = 0.1;
  const double half_width = HalfWidth(range);
  return Up(std::isfinite(half_width) ? half_width : kShareOfOnlyEdge * range.lo);
}

double Violation(const Window& window, std::complex<double> response) {
  const double magnitude = Modulus(response);
  if (!std::isfinite(magnitude)) return kInfinity;
  const double below = window.magnitude.lo > 0 ? window.magnitude.lo - magnitude : -kInfinity;
  const double violation =
      std::max(below, magnitude - window.magnitude.hi) / ScaleOf(window.magnitude);
  if (!window.LimitsPhase()) return violation;
  return std::max(
      violation,
      AngleBetween(std::arg(response), Middle(window.phase)) / ScaleOf(window.phase) - 1);
}

}  // namespace ngfault
