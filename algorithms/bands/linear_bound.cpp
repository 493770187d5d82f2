#include "algorithms/bands/linear_bound.h"

#include <algorithm>
#include <cmath>

namespace ngfault {

Band BandOf(const Enclosure& enclosure, Complex nominal) {
  if (enclosure.is_dc) {
    const double centre = enclosure.centre.real();
    double reach = Up(enclosure.along + enclosure.radius + kEpsilon * std::abs(centre));
    if (std::isnan(reach)) reach = kInfinity;
    return {nominal, {centre - reach, centre + reach}, {}, {centre, centre}, {0, 0}};
  }
  const double modulus = Modulus(enclosure.centre);
  double phase = std::arg(nominal);
  if (enclosure.centre != nominal) {
    phase = nominal == 0.0 ? std::arg(enclosure.centre)
                           : phase + std::arg(enclosure.centre * std::conj(nominal));
  }
  Band band{.nominal = nominal,
            .magnitude = {0, kInfinity},
            .phase = {},
            .inner_magnitude = {modulus, modulus},
            .inner_phase = {phase, phase}};
  const double farthest =
      Up(Modulus(Complex{modulus + enclosure.along, enclosure.across}) + enclosure.radius);
  if (!std::isfinite(farthest)) return band;
  band.magnitude.hi = farthest;
  const double nearest = modulus * (1 - SumError(0)) - Up(enclosure.along + enclosure.radius);
  if (!(nearest > 0)) return band;
  band.magnitude.lo = nearest;
  // A tangent exceeds its angle, and a small one by too little to be worth an arc tangent.
  constexpr double kSmallTangent = 0.1;
  const double tangent = Up((enclosure.across + enclosure.radius) / nearest);
  const double spread = (tangent < kSmallTangent ? tangent : std::atan(tangent)) + SumError(16);
  band.phase = {phase - spread, phase + spread};
  return band;
}

Band BandOfUnit(Complex response, Complex nominal, bool is_dc) {
  return BandOf({.centre = response, .is_dc = is_dc}, nominal);
}

NGFAULT_KERNEL void LinearBound::Enclose(const PortModel& model, std::span<Enclosure> enclosures) {
  const BallMatrix& matrix = model.matrix();
  const std::size_t ports = model.ports().size();
  const std::size_t first_port = model.outputs();
  majorant_.Load(model);
  const Sizes& reach = majorant_.reach();
  z_size_.assign(reach.size(), 0);
  w_size_.resize(reach.size());
  for (std::size_t k = 0; k < ports; ++k) z_size_[k] = matrix(first_port + k, 0).MaxModulus();
  const bool is_bounded = majorant_.Contract(Majorant::Side::kRight, z_size_, z_spread_);

  for (std::size_t output = 0; output < model.outputs(); ++output) {
    const Ball centre = model.Response(output);
    Enclosure& enclosure = enclosures[output] = {centre.mid, 0, 0, kInfinity, model.is_dc()};
    if (!is_bounded) continue;
    const Complex turn = std::conj(DirectionOf(centre.mid));
    BoundRow(matrix, output, reach, w_size_.data());
    double radius = centre.radius + Dot(w_size_.data(), z_spread_.data(), reach.size());
    for (std::size_t k = 0; k < ports; ++k) {
      const Ball term = matrix(output, 1 + k) * matrix(first_port + k, 0);
      const Complex turned = turn * term.mid;
      enclosure.along += reach[k] * std::abs(turned.real());
      enclosure.across += reach[k] * std::abs(turned.imag());
      radius += reach[k] * term.radius;
    }
    enclosure.radius = Up(radius + SumError(ports) * (Taxicab(centre.mid) + enclosure.along +
                                                      enclosure.across + radius));
  }
}

}  // namespace ngfault
