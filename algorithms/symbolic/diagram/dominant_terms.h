// A short formula that holds to a stated error over a sweep.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "algorithms/symbolic/diagram/formula.h"

namespace ngfault {

struct Approximation {
  Formula formula;
  double error = 0;  // The largest |approximate / exact - 1| over the sweep, at the nominal values.
};

struct ApproximationGoal {
  std::span<const double> frequencies;
  double error = 0;
  std::size_t most_terms = 0;
};

// Takes products by their largest share of N or D over the sweep until the goal is met, and then
// drops those that it can do without. If `most_terms` are too few, returns the best that it saw.
[[nodiscard]] Approximation DominantTerms(const Diagram& diagram, ProductQueue& queue,
                                          const std::vector<Wide>& values,
                                          const Polynomials& coefficients, std::size_t output,
                                          const ApproximationGoal& goal, const Monitor& monitor);

}  // namespace ngfault
