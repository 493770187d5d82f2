// The second-order Taylor model of a response over a box, with its variables scaled to [-1, 1]:
//
//   y(d) = y0 + a' d + d' S d + r,        |r| <= remainder().
//
// It comes from y = y0 - W D z0 + W D M D z0 - W D M D (z0 - z), whose last term the majorant
// bounds. Unlike a bound by rectangles or discs, it knows that each d is real.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "algorithms/bands/majorant.h"
#include "algorithms/bands/quadratic.h"
#include "algorithms/circuit/circuit.h"
#include "algorithms/ports/port_model.h"

namespace ngfault {

// What is to be made as large as possible.
enum class Goal { kSmallModulus, kLargeModulus, kSmallAngle, kLargeAngle };

class Expansion {
 public:
  // Expands a model with one output. If this returns false, the box may hold a singular circuit,
  // and only variables() and Blame() mean anything.
  [[nodiscard]] bool Compute(const PortModel& model);

  // The model's variables that are still free. All other indices here are into this list.
  [[nodiscard]] const std::vector<std::size_t>& variables() const { return variables_; }
  [[nodiscard]] Complex centre() const { return centre_; }
  [[nodiscard]] double remainder() const { return remainder_; }
  // A bound of |y(d) - y0|.
  [[nodiscard]] double reach() const { return reach_; }

  // Re(direction y) and |y|^2 as real Taylor models; |direction| is 1.
  void Project(Complex direction, Quadratic& result) const;
  void SquareModulus(Quadratic& result) const;

  // A local search on the polynomial, from the centre. Returns its value at `point`.
  [[nodiscard]] Complex Search(Goal goal, std::vector<double>& point);

  // Bounds the derivatives too; `model` is the one that Compute was given. Returns as Compute.
  [[nodiscard]] bool ComputeSlopes(const PortModel& model);
  // After ComputeSlopes: +1 or -1 if the goal provably grows towards that end of a variable
  // throughout the box, else 0.
  [[nodiscard]] int BetterEnd(Goal goal, std::size_t variable) const;
  // After ComputeSlopes: how much of the model's uncertainty halving a variable would remove.
  [[nodiscard]] double Blame(std::size_t variable) const { return blame_[variable]; }

 private:
  void ListVariables(const PortModel& model);
  void ComputeCoefficients(const PortModel& model);
  // Adds what the radii of the model's matrix do to the first-order terms.
  void AddRadii(const PortModel& model, Majorant::Side side, Sizes& error) const;
  [[nodiscard]] Complex Slope(std::size_t k) const { return {slope_re_[k], slope_im_[k]}; }
  [[nodiscard]] Complex Curvature(std::size_t k, std::size_t j) const {
    return {curvature_re_[k * stride_ + j], curvature_im_[k * stride_ + j]};
  }

  std::vector<std::size_t> variables_;
  std::vector<std::size_t> index_of_variable_;
  std::vector<std::size_t> index_of_port_;
  std::size_t stride_ = 0;
  bool is_bounded_ = false;

  Complex centre_;
  std::vector<double> slope_re_, slope_im_;
  std::vector<double> curvature_re_, curvature_im_;
  double remainder_ = 0;
  double linear_remainder_ = 0;  // Of y0 + a' d alone.
  double reach_ = 0;

  // By port. For z: its size, how far it moves, and its error beyond first order. For W D alike.
  Majorant majorant_;
  Sizes z_size_, z_spread_, z_rest_;
  Sizes w_size_, w_spread_, w_rest_;
  std::vector<double> scaled_z_re_, scaled_z_im_, row_re_, row_im_;

  // By variable: how far the derivative moves, and its error beyond first order.
  std::vector<double> slope_spread_, slope_rest_, blame_;
  std::vector<double> gradient_re_, gradient_im_;
};

}  // namespace ngfault
