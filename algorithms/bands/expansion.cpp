#include "algorithms/bands/expansion.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ngfault {
namespace {

using Side = Majorant::Side;

constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();

bool IsAngle(Goal goal) { return goal == Goal::kSmallAngle || goal == Goal::kLargeAngle; }

double SignOf(Goal goal) {
  return goal == Goal::kSmallModulus || goal == Goal::kSmallAngle ? -1 : 1;
}

// The best step along one variable, for y + slope t + curvature t^2 and t in [lo, hi].
inline double BestStep(Goal goal, Complex y, Complex slope, Complex curvature, double lo,
                       double hi) {
  const Complex scaled_slope = std::conj(y) * slope;
  const Complex scaled_curvature = std::conj(y) * curvature;
  double first = scaled_slope.real();
  double second = std::norm(slope) + 2 * scaled_curvature.real();
  if (IsAngle(goal)) {
    first = scaled_slope.imag();
    second = 2 * (scaled_curvature.imag() - scaled_slope.real() * first / std::norm(y));
  }
  first *= SignOf(goal);
  second *= SignOf(goal);
  if (std::isnan(first + second)) return 0;
  if (second < 0) return std::clamp(-first / second, lo, hi);
  return first * lo + second * lo * lo / 2 > first * hi + second * hi * hi / 2 ? lo : hi;
}

}  // namespace

void Expansion::ListVariables(const PortModel& model) {
  variables_.clear();
  index_of_port_.clear();
  index_of_variable_.assign(model.centre().size(), kNone);
  for (const Port& port : model.ports()) {
    std::size_t& index = index_of_variable_[port.variable];
    if (index == kNone) {
      index = variables_.size();
      variables_.push_back(port.variable);
    }
    index_of_port_.push_back(index);
  }
  stride_ = Padded(variables_.size());
}

NGFAULT_KERNEL void Expansion::AddRadii(const PortModel& model, Side side, Sizes& error) const {
  const BallMatrix& matrix = model.matrix();
  const Sizes& reach = majorant_.reach();
  const std::size_t ports = model.ports().size();
  for (std::size_t k = 0; k < ports; ++k) {
    const double* radius = matrix.Radius(1 + k) + 1;
    if (side == Side::kRight) {
      double sum = 0;
      for (std::size_t j = 0; j < ports; ++j) sum += radius[j] * (reach[j] * z_size_[j]);
      error[k] += 2 * sum;
    } else {
      for (std::size_t j = 0; j < ports; ++j) error[j] += 2 * w_size_[k] * radius[j] * reach[j];
    }
  }
}

NGFAULT_KERNEL void Expansion::ComputeCoefficients(const PortModel& model) {
  const BallMatrix& matrix = model.matrix();
  const std::size_t ports = model.ports().size();
  const std::size_t size = variables_.size();
  slope_re_.assign(stride_, 0);
  slope_im_.assign(stride_, 0);
  curvature_re_.assign(size * stride_, 0);
  curvature_im_.assign(size * stride_, 0);
  for (auto* row : {&scaled_z_re_, &scaled_z_im_, &row_re_, &row_im_}) row->resize(Padded(ports));
  for (std::size_t k = 0; k < ports; ++k) {
    const Complex z = model.Reach(k) * matrix(1 + k, 0).mid;
    const Complex slope = -matrix(0, 1 + k).mid * z;
    scaled_z_re_[k] = z.real();
    scaled_z_im_[k] = z.imag();
    slope_re_[index_of_port_[k]] += slope.real();
    slope_im_[index_of_port_[k]] += slope.imag();
  }
  for (std::size_t k = 0; k < ports; ++k) {
    // Half of it, because the transpose is added below.
    const Complex w = model.Reach(k) / 2 * matrix(0, 1 + k).mid;
    for (std::size_t j = 0; j < ports; j += kPackSize) {
      const Pack m_re = PackAt(matrix.Real(1 + k) + 1 + j);
      const Pack m_im = PackAt(matrix.Imag(1 + k) + 1 + j);
      const Pack re = m_re * PackAt(&scaled_z_re_[j]) - m_im * PackAt(&scaled_z_im_[j]);
      const Pack im = m_re * PackAt(&scaled_z_im_[j]) + m_im * PackAt(&scaled_z_re_[j]);
      PackAt(&row_re_[j]) = w.real() * re - w.imag() * im;
      PackAt(&row_im_[j]) = w.real() * im + w.imag() * re;
    }
    const std::size_t row = index_of_port_[k] * stride_;
    for (std::size_t j = 0; j < ports; ++j) {
      curvature_re_[row + index_of_port_[j]] += row_re_[j];
      curvature_im_[row + index_of_port_[j]] += row_im_[j];
    }
  }
  for (auto* curvature : {curvature_re_.data(), curvature_im_.data()}) {
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t j = 0; j <= k; ++j) {
        curvature[j * stride_ + k] = curvature[k * stride_ + j] += curvature[j * stride_ + k];
      }
    }
  }
}

bool Expansion::Compute(const PortModel& model) {
  const BallMatrix& matrix = model.matrix();
  const std::size_t ports = model.ports().size();
  ListVariables(model);
  majorant_.Load(model);
  z_size_.assign(Padded(ports), 0);
  w_size_.resize(Padded(ports));
  z_rest_.resize(Padded(ports));
  BoundRow(matrix, 0, majorant_.reach(), w_size_.data());
  for (std::size_t k = 0; k < ports; ++k) z_size_[k] = matrix(1 + k, 0).MaxModulus();
  is_bounded_ = majorant_.Contract(Side::kRight, z_size_, z_spread_);
  if (!is_bounded_) return false;

  // From here on, spreads and errors are measured from the midpoints.
  for (std::size_t k = 0; k < ports; ++k) z_spread_[k] += matrix(1 + k, 0).radius;
  majorant_.Multiply(Side::kRight, z_spread_, z_rest_);
  AddRadii(model, Side::kRight, z_rest_);
  double rounding = model.Response(0).radius;
  for (std::size_t k = 0; k < ports; ++k) {
    z_rest_[k] += matrix(1 + k, 0).radius;
    rounding += matrix(0, 1 + k).radius * majorant_.reach()[k] * (z_size_[k] + z_spread_[k]);
  }
  const double first_order = Dot(w_size_.data(), z_size_.data(), w_size_.size());
  const double beyond_first = Dot(w_size_.data(), z_spread_.data(), w_size_.size());
  const double beyond_second = Dot(w_size_.data(), z_rest_.data(), w_size_.size());
  centre_ = model.Response(0).mid;
  // This covers the rounding of the coefficients, of these sums, and of a projection.
  rounding = 2 * rounding + 4 * SumError(ports) * (Taxicab(centre_) + first_order + beyond_first);
  remainder_ = Up(beyond_second * (1 + SumError(ports)) + rounding);
  linear_remainder_ = Up(beyond_first + rounding);
  ComputeCoefficients(model);
  reach_ = linear_remainder_;
  for (std::size_t k = 0; k < variables_.size(); ++k) reach_ += Modulus(Slope(k));
  reach_ *= 1 + SumError(ports);
  is_bounded_ = std::isfinite(reach_ + remainder_);
  return is_bounded_;
}

NGFAULT_KERNEL void Expansion::Project(Complex direction, Quadratic& result) const {
  result.size = variables_.size();
  result.stride = stride_;
  result.constant = (direction * centre_).real();
  result.remainder = Up(remainder_);
  const auto project = [direction](const std::vector<double>& re, const std::vector<double>& im,
                                   std::vector<double>& projected) {
    projected.resize(re.size());
    for (std::size_t i = 0; i < re.size(); i += kPackSize) {
      PackAt(&projected[i]) = direction.real() * PackAt(&re[i]) - direction.imag() * PackAt(&im[i]);
    }
  };
  project(slope_re_, slope_im_, result.slope);
  project(curvature_re_, curvature_im_, result.curvature);
}

// With y = y0 + l + e, where l is linear: |y|^2 = 2 Re(y0* y) - |y0|^2 + |l|^2 + 2 Re(l* e) +
// |e|^2.
NGFAULT_KERNEL void Expansion::SquareModulus(Quadratic& result) const {
  Project(2.0 * std::conj(centre_), result);
  result.constant = std::norm(centre_);
  for (std::size_t k = 0; k < result.size; ++k) {
    for (std::size_t j = 0; j < stride_; j += kPackSize) {
      PackAt(&result.curvature[k * stride_ + j]) +=
          slope_re_[k] * PackAt(&slope_re_[j]) + slope_im_[k] * PackAt(&slope_im_[j]);
    }
  }
  const double modulus = Modulus(centre_);
  const double rounding = SumError(result.size) * (modulus + reach_) * (modulus + reach_);
  result.remainder = Up(2 * modulus * remainder_ +
                        (2 * reach_ - linear_remainder_) * linear_remainder_ + rounding);
}

NGFAULT_KERNEL Complex Expansion::Search(Goal goal, std::vector<double>& point) {
  constexpr int kSweeps = 6;
  constexpr double kSmallStep = 1e-3;
  point.assign(variables_.size(), 0);
  gradient_re_ = slope_re_;
  gradient_im_ = slope_im_;
  Complex y = centre_;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    double longest_step = 0;
    for (std::size_t k = 0; k < point.size(); ++k) {
      const Complex slope(gradient_re_[k], gradient_im_[k]);
      const double step = BestStep(goal, y, slope, Curvature(k, k), -1 - point[k], 1 - point[k]);
      if (step == 0) continue;
      point[k] = std::clamp(point[k] + step, -1.0, 1.0);
      y += step * (slope + step * Curvature(k, k));
      for (std::size_t j = 0; j < stride_; j += kPackSize) {
        PackAt(&gradient_re_[j]) += 2 * step * PackAt(&curvature_re_[k * stride_ + j]);
        PackAt(&gradient_im_[j]) += 2 * step * PackAt(&curvature_im_[k * stride_ + j]);
      }
      longest_step = std::max(longest_step, std::abs(step));
    }
    if (longest_step < kSmallStep) break;
  }
  return y;
}

// A port adds -w(d) z(d) to its variable's derivative, where w(d) solves the transposed system.
bool Expansion::ComputeSlopes(const PortModel& model) {
  const std::size_t ports = model.ports().size();
  const bool has_slopes = majorant_.Contract(Side::kLeft, w_size_, w_spread_) && is_bounded_;
  blame_.assign(variables_.size(), 0);
  if (!has_slopes) {
    for (std::size_t k = 0; k < ports; ++k) {
      blame_[index_of_port_[k]] += (w_size_[k] + w_spread_[k]) * (z_size_[k] + z_spread_[k]);
    }
    return false;
  }

  const auto w_radius = [&](std::size_t k) {
    return model.matrix()(0, 1 + k).radius * majorant_.reach()[k];
  };
  for (std::size_t k = 0; k < ports; ++k) w_spread_[k] += w_radius(k);
  w_rest_.resize(w_spread_.size());
  majorant_.Multiply(Side::kLeft, w_spread_, w_rest_);
  AddRadii(model, Side::kLeft, w_rest_);
  slope_spread_.assign(variables_.size(), 0);
  slope_rest_.assign(variables_.size(), 0);
  for (std::size_t k = 0; k < ports; ++k) {
    const double spread = w_size_[k] * z_spread_[k] + w_spread_[k] * z_size_[k];
    const double rest = w_size_[k] * z_rest_[k] + (w_rest_[k] + w_radius(k)) * z_size_[k] +
                        w_spread_[k] * z_spread_[k];
    const double rounding = 8 * SumError(ports) * (w_size_[k] * z_size_[k] + spread + rest);
    slope_spread_[index_of_port_[k]] += spread + rest + rounding;
    slope_rest_[index_of_port_[k]] += rest + rounding;
    blame_[index_of_port_[k]] += rest;
  }
  // Where the remainder is nil, the polynomial's own products are what is left to resolve.
  constexpr double kPolynomialShare = 0.25;
  const double modulus = Modulus(centre_) + reach_;
  for (std::size_t k = 0; k < variables_.size(); ++k) {
    blame_[k] += kPolynomialShare * (slope_spread_[k] + Taxicab(Slope(k)) * reach_ / modulus) *
                 std::min(1.0, reach_ / modulus);
  }
  return true;
}

// The modulus grows with Re(y* dy), and the angle with Im(y* dy). This expands that to first order.
NGFAULT_KERNEL int Expansion::BetterEnd(Goal goal, std::size_t variable) const {
  const Complex turn = IsAngle(goal) ? Complex(0, -1) : Complex(1, 0);
  const Complex y = turn * std::conj(centre_);
  const Complex slope = turn * Slope(variable);
  const double at_centre = (y * Slope(variable)).real();
  const double modulus = Modulus(centre_);
  const double slope_size = Modulus(slope);
  double doubt = modulus * slope_rest_[variable] + linear_remainder_ * slope_size +
                 reach_ * slope_spread_[variable];
  if (!(doubt < std::abs(at_centre))) return 0;

  Pack sum{};
  for (std::size_t j = 0; j < stride_; j += kPackSize) {
    sum += Abs(2 * y.real() * PackAt(&curvature_re_[variable * stride_ + j]) -
               2 * y.imag() * PackAt(&curvature_im_[variable * stride_ + j]) +
               slope.real() * PackAt(&slope_re_[j]) + slope.imag() * PackAt(&slope_im_[j]));
  }
  doubt += Sum(sum) + 4 * SumError(variables_.size()) * (modulus + reach_) *
                          (slope_size + slope_spread_[variable]);
  if (!(Up(doubt) < std::abs(at_centre))) return 0;
  return SignOf(goal) * at_centre > 0 ? 1 : -1;
}

}  // namespace ngfault
