#include "algorithms/bands/hansen.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "algorithms/bands/linear_bound.h"

namespace ngfault {
namespace {

using Rows = std::vector<std::vector<double>>;

// The radii of the preconditioned real system, for one complex row: what the real and the imaginary
// parts of the ports add to its real part. For its imaginary part, each pair swaps places.
std::vector<double> SplitRow(const PortModel& model, std::size_t row, bool imaginary) {
  std::vector<double> radii;
  for (std::size_t port = 0; port < model.ports().size(); ++port) {
    const Ball entry = model.matrix()(row, 1 + port);
    const double reach = std::abs(model.Reach(port));
    const double re = Up(reach * (std::abs(entry.mid.real()) + entry.radius));
    const double im = Up(reach * (std::abs(entry.mid.imag()) + entry.radius));
    radii.push_back(imaginary ? im : re);
    radii.push_back(imaginary ? re : im);
  }
  return radii;
}

// An upper bound of (I - N)^-1 v for N, v >= 0, by elimination with every step rounded upwards.
// Unset if the spectral radius of N may reach 1.
std::optional<std::vector<double>> SolveUpwards(Rows n, std::vector<double> v) {
  const std::size_t size = v.size();
  for (std::size_t k = 0; k < size; ++k) {
    if (!(n[k][k] < 1)) return std::nullopt;
    const double gain = Up(1 / (1 - n[k][k]));
    v[k] = Up(gain * v[k]);
    for (std::size_t j = k + 1; j < size; ++j) n[k][j] = Up(gain * n[k][j]);
    for (std::size_t i = k + 1; i < size; ++i) {
      v[i] = Up(v[i] + n[i][k] * v[k]);
      for (std::size_t j = k + 1; j < size; ++j) n[i][j] = Up(n[i][j] + n[i][k] * n[k][j]);
    }
  }
  for (std::size_t k = size; k-- > 0;) {
    for (std::size_t j = k + 1; j < size; ++j) v[k] = Up(v[k] + n[k][j] * v[j]);
  }
  return v;
}

// The band of the rectangle centre +- half_re +- i half_im.
Band BandOfRectangle(Complex centre, double half_re, double half_im, Complex nominal) {
  Band band = BandOf({centre, 0, 0, kInfinity}, nominal);
  const Complex far(std::abs(centre.real()) + half_re, std::abs(centre.imag()) + half_im);
  if (!std::isfinite(Modulus(far))) return band;
  const Complex near(std::max(0.0, std::abs(centre.real()) - half_re),
                     std::max(0.0, std::abs(centre.imag()) - half_im));
  band.magnitude = {std::max(0.0, Modulus(near) * (1 - SumError(0)) - kTiny), Up(Modulus(far))};
  if (band.magnitude.lo == 0) return band;
  const double phase = band.inner_phase.lo;
  band.phase = {phase, phase};
  for (const double re : {-half_re, half_re}) {
    for (const double im : {-half_im, half_im}) {
      const double angle = phase + std::arg((centre + Complex(re, im)) * std::conj(centre));
      band.phase = {std::min(band.phase.lo, angle - SumError(16)),
                    std::max(band.phase.hi, angle + SumError(16))};
    }
  }
  return band;
}

}  // namespace

// An output is an unknown that feeds nothing back, so its diagonal entry of (I - N)^-1 is 1, and
// the formula gives its midpoint +- (its row of N) (I - N)^-1 |z0|.
void BoundByHansen(const PortModel& model, std::span<Band> bands) {
  Rows radii;
  std::vector<double> sizes;
  for (std::size_t port = 0; port < model.ports().size(); ++port) {
    const std::size_t row = model.outputs() + port;
    const Ball z = model.matrix()(row, 0);
    for (const bool imaginary : {false, true}) {
      radii.push_back(SplitRow(model, row, imaginary));
      sizes.push_back(Up(std::abs(imaginary ? z.mid.imag() : z.mid.real()) + z.radius));
    }
  }
  const auto largest = SolveUpwards(std::move(radii), std::move(sizes));
  for (std::size_t output = 0; output < model.outputs(); ++output) {
    const Ball centre = model.Response(output);
    const auto half_width = [&](bool imaginary) {
      if (!largest) return kInfinity;
      const std::vector<double> row = SplitRow(model, output, imaginary);
      double sum = centre.radius + SumError(0) * Taxicab(centre.mid);
      for (std::size_t j = 0; j < row.size(); ++j) sum = Up(sum + row[j] * (*largest)[j]);
      return sum;
    };
    bands[output] = model.is_dc()
                        ? BandOf({centre.mid, 0, 0, half_width(false), true}, bands[output].nominal)
                        : BandOfRectangle(centre.mid, half_width(false), half_width(true),
                                          bands[output].nominal);
  }
}

}  // namespace ngfault
