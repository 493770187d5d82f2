// How far the ports' signals can move within a model's box.
//
// With N >= |M D| entrywise, any vector rho with N (|z0| + rho) <= rho proves that the spectral
// radius of N is below 1. Then no circuit in the box is singular, and |z - z0| <= rho.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "algorithms/ports/port_model.h"

namespace ngfault {

// All vectors here are padded with zeros to a whole number of packs.
using Sizes = std::vector<double>;

// Sets `sizes` to upper bounds of the moduli in a model's row, from the first port on, times
// `reach`.
void BoundRow(const BallMatrix& matrix, std::size_t row, const Sizes& reach, double* sizes);

// The same for the imaginary parts alone, after turning the row back by `direction` and each column
// on by its entry of `directions`.
void BoundRowAcross(const BallMatrix& matrix, std::size_t row, Complex direction,
                    const Sizes& reach, std::span<const Complex> directions, double* sizes);

class Majorant {
 public:
  enum class Side { kRight, kLeft };

  void Load(const PortModel& model);
  // The same for a given diagonal of |D|, which is padded.
  void Load(const PortModel& model, const Sizes& reach);
  // Only bounds the imaginary parts, with each port turned by its direction.
  void LoadAcross(const PortModel& model, const Sizes& reach, std::span<const Complex> directions);

  [[nodiscard]] const Sizes& reach() const { return reach_; }

  // product >= N v, or v N.
  void Multiply(Side side, const Sizes& v, Sizes& product) const;

  // Looks for `spread` with N (start + spread) <= spread, or the same from the left. If it finds
  // none, `spread` still shows which ports are to blame.
  [[nodiscard]] bool Contract(Side side, const Sizes& start, Sizes& spread);

 private:
  std::size_t ports_ = 0;
  Sizes reach_;
  Sizes entries_;  // N, by padded rows.
  Sizes trial_;
  Sizes allowed_;
};

}  // namespace ngfault
