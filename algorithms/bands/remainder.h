// Bounds on what a Taylor polynomial of a port model leaves out.
//
// From z = z0 - M D z, the part of z beyond its constant is at most rho = N (|z0| + rho), and the
// part beyond its linear term at most N rho. The same holds for w(d), which solves the transposed
// system; a port adds -w(d) z(d) to its variable's derivative.
//
// These bounds are discs. In a circuit that is nearly resistive, the phase moves far less than a
// disc allows. So there is a second set of bounds, on the parts "across" y0 alone: once each z0 and
// y0 is turned onto the real axis, |Im(a b)| <= |Im a| |b| + |a| |Im b| carries them through.
#pragma once

#include <vector>

#include "algorithms/bands/majorant.h"
#include "algorithms/circuit/circuit.h"
#include "algorithms/ports/port_model.h"

namespace ngfault {

// All are measured from the polynomial of the midpoints, and cover its rounding.
struct RemainderBounds {
  double beyond_linear = 0;
  double beyond_quadratic = 0;
  // By port: how far its share of the derivative moves, and how far beyond first order.
  std::vector<double> slope_spread;
  std::vector<double> slope_rest;
};

class Remainder {
 public:
  // Each step needs those before it to have succeeded, except that slopes need nothing across.
  // `model` has one output, and must not change in between.
  [[nodiscard]] bool Bound(const PortModel& model);
  [[nodiscard]] bool BoundAcross();
  [[nodiscard]] bool BoundSlopes();
  [[nodiscard]] bool BoundSlopesAcross();

  [[nodiscard]] const RemainderBounds& whole() const { return whole_.bounds; }
  [[nodiscard]] const RemainderBounds& across() const { return across_.bounds; }

  // After BoundSlopes, even if it or Bound failed: a port's share in the loops of the majorant.
  [[nodiscard]] double LoopShare(std::size_t port) const;

 private:
  // By port. For z: how far it moves, and its error beyond first order. For W D alike.
  struct Terms {
    Majorant majorant;
    Sizes z_spread, z_rest;
    Sizes w_size, w_spread, w_rest;
    RemainderBounds bounds;
  };

  void BoundRadii(Majorant::Side side, Sizes& error) const;
  // sum += N v, or v N.
  void AddProduct(const Majorant& majorant, Majorant::Side side, const Sizes& v, Sizes& sum);
  [[nodiscard]] double Weigh(const Sizes& w, const Sizes& z) const;
  [[nodiscard]] double SlopeRounding(std::size_t port) const;

  const PortModel* model_ = nullptr;
  bool is_regular_ = false;
  Terms whole_;
  Terms across_;
  Sizes z_size_;
  Sizes z_radius_, w_radius_;
  Sizes z_error_, w_error_;  // What the radii do to the first-order terms.
  double rounding_ = 0;
  std::vector<Complex> directions_;
  Sizes start_, product_;
};

}  // namespace ngfault
