// One output as N(s) / D(s), written out in the parts' own symbols.
#pragma once

#include <compare>
#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "algorithms/symbolic/diagram/products.h"

namespace ngfault {

struct Monomial {
  int power = 0;             // Of s.
  std::vector<int> symbols;  // Ascending; a square is there twice.
  bool is_imaginary = false;

  auto operator<=>(const Monomial&) const = default;
};

using SumOfTerms = std::map<Monomial, Wide>;

// Like terms are merged, no symbol divides all terms, and the denominator's first has the factor 1.
struct Formula {
  SumOfTerms numerator;
  SumOfTerms denominator;
};

[[nodiscard]] Formula WholeFormula(const Diagram& diagram, ProductQueue& queue, std::size_t output);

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

[[nodiscard]] SumOfTerms Derivative(const SumOfTerms& sum, int symbol);

}  // namespace ngfault
