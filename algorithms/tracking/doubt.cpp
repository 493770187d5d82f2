#include "algorithms/tracking/doubt.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ngfault {
namespace {

// The residuals' range is widened on each side by this share of its width.
constexpr double kMargin = 0.75;
// The simulator stops iterating near an operating point, not at it, and an edited deck that orders
// its equations otherwise stops elsewhere.
constexpr double kConvergenceShare = 1e-4;
constexpr double kDcConvergenceShare = 1e-6;

void Include(Range& range, double value) {
  range = std::isnan(value) ? Range{} : Range{std::min(range.lo, value), std::max(range.hi, value)};
}

// The range of a real residual. Each variable's curvature may meet any other's somewhere in the
// box, so their sums of either sign count as seen.
template <class Residual>
Range SeenRange(const Residuals& residuals, Residual residual) {
  Range seen{0, 0};
  Range curvatures{0, 0};
  double previous = 0;
  for (std::size_t i = 0; i < residuals.actual.size(); ++i) {
    const double value = residual(residuals.actual[i], residuals.predicted[i]);
    Include(seen, value);
    if (i > 0 && i % 2 == 0 && i <= 2 * residuals.axis_pairs) {
      const double curvature = (previous + value) / 2;
      (curvature < 0 ? curvatures.lo : curvatures.hi) += curvature;
    }
    previous = value;
  }
  Include(seen, curvatures.lo);
  Include(seen, curvatures.hi);
  return seen;
}

double Width(const Range& range) { return range.hi - range.lo; }

Range WithMargin(const Range& seen, double floor) {
  const double margin = kMargin * Width(seen) + floor;
  return {seen.lo - margin, seen.hi + margin};
}

double Largest(std::span<const Complex> values) {
  return Modulus(std::ranges::max(values, {}, [](Complex value) { return std::norm(value); }));
}

double AngleOfDisc(double radius, double distance) {
  return radius < distance ? std::asin(radius / distance) : kInfinity;
}

void DropPhaseIfWhole(Range& phase) {
  if (!(Width(phase) < 2 * std::numbers::pi)) phase = {};
}

}  // namespace

Doubt Doubt::Relative(const Residuals& residuals) {
  const Range log_magnitude = SeenRange(residuals, [](Complex actual, Complex predicted) {
    return std::log(std::norm(actual) / std::norm(predicted)) / 2;
  });
  const Range phase = SeenRange(residuals, [](Complex actual, Complex predicted) {
    return std::arg(actual * std::conj(predicted));
  });
  return {WithMargin(log_magnitude, kConvergenceShare),
          WithMargin(phase, kConvergenceShare),
          {-residuals.noise, residuals.noise},
          Width(log_magnitude) + Width(phase)};
}

Doubt Doubt::Absolute(const Residuals& residuals) {
  const Range real = SeenRange(
      residuals, [](Complex actual, Complex predicted) { return (actual - predicted).real(); });
  const double size = Largest(residuals.actual);
  Doubt doubt;
  if (residuals.is_dc) {
    const auto [least, most] =
        std::ranges::minmax(residuals.actual, {}, [](Complex value) { return value.real(); });
    const double floor = kDcConvergenceShare * size + residuals.noise;
    doubt.offset = WithMargin(real, floor);
    doubt.misfit = Width(real) / (most.real() - least.real() + 2 * floor + kTiny);
    return doubt;
  }
  const Range imaginary = SeenRange(
      residuals, [](Complex actual, Complex predicted) { return (actual - predicted).imag(); });
  const double spread = std::hypot(Width(real), Width(imaginary));
  const double radius = (1 + kMargin) * spread + kConvergenceShare * size + residuals.noise;
  doubt.offset = {-radius, radius};
  doubt.misfit = spread / (size + residuals.noise + kTiny);
  return doubt;
}

void Doubt::Widen(Band& band, bool is_dc, double least_sampled) const {
  if (is_dc) {
    band.magnitude = {band.magnitude.lo + offset.lo, band.magnitude.hi + offset.hi};
    return;
  }
  const double dip = std::max(least_sampled - band.magnitude.lo, 0.0);
  const double radius = offset.hi + dip * (Width(log_magnitude) + Width(phase)) / 2;
  const double least = band.magnitude.lo * std::exp(log_magnitude.lo);
  const double turn = AngleOfDisc(radius, least);
  band.magnitude = {std::max(least - radius, 0.0),
                    band.magnitude.hi * std::exp(log_magnitude.hi) + offset.hi};
  band.phase = {band.phase.lo + phase.lo - turn, band.phase.hi + phase.hi + turn};
  DropPhaseIfWhole(band.phase);
}

Window Doubt::Allowing(const Window& window) const {
  const Doubt inverse{
      {-log_magnitude.hi, -log_magnitude.lo}, {-phase.hi, -phase.lo}, {-offset.hi, -offset.lo}};
  Band band{{}, window.magnitude, window.phase, {}, {}};
  inverse.Widen(band, window.is_dc, 0);
  return {band.magnitude, band.phase, window.is_dc};
}

void WidenFromSamples(Band& band, bool is_dc, double noise) {
  const auto [least, most] = band.inner_magnitude;
  if (is_dc) {
    const double margin = most - least + kDcConvergenceShare * std::max(-least, most) + noise;
    band.magnitude = {least - margin, most + margin};
    return;
  }
  // As far again as the samples spread, within these factors.
  constexpr double kLeastFactor = 2;
  constexpr double kMostFactor = 30;
  const double factor = std::clamp((most + kTiny) / (least + kTiny), kLeastFactor, kMostFactor);
  band.magnitude = {0, most * factor + noise};
  band.phase = {};
}

}  // namespace ngfault
