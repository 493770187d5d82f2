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

// Of some of an output's products. Throws Error if they leave no denominator.
[[nodiscard]] Formula CollectProducts(const Diagram& diagram, std::span<const Product> products,
                                      std::size_t output);

[[nodiscard]] Formula WholeFormula(const Diagram& diagram, ProductQueue& queue, std::size_t output);

[[nodiscard]] SumOfTerms Derivative(const SumOfTerms& sum, int symbol);

}  // namespace ngfault
