// What one pass over a diagram gives for each root and each power of s.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "algorithms/symbolic/diagram/diagram.h"

namespace ngfault {

// Coefficients of high order leave the range of a double; this type reaches 1e4932.
using Wide = long double;
using Polynomials = std::vector<std::vector<Wide>>;  // By root, then by power from 0.

// By term, without its power of s.
[[nodiscard]] std::vector<Wide> TermValues(const Diagram& diagram, const SymbolicCircuit& circuit);

// At the nominal values. Both throw TooLarge if even a Wide cannot hold the result.
[[nodiscard]] Polynomials Coefficients(const Diagram& diagram, const SymbolicCircuit& circuit,
                                       const Monitor& monitor);
[[nodiscard]] Polynomials Derivatives(const Diagram& diagram, const SymbolicCircuit& circuit,
                                      int symbol, const Monitor& monitor);

// A whole number of any size.
class TermCount {
 public:
  static constexpr std::uint64_t kBase = 1'000'000'000'000'000'000;

  // Adds digit * kBase^place.
  void Add(std::size_t place, std::uint64_t digit);
  TermCount& operator+=(const TermCount& other);
  [[nodiscard]] std::string Decimal() const;
  [[nodiscard]] Wide Approximate() const;

 private:
  std::vector<std::uint64_t> digits_;  // The lowest first; the highest is not zero.
};

// By root, then by power from 0.
[[nodiscard]] std::vector<std::vector<TermCount>> CountTerms(const Diagram& diagram,
                                                             const Monitor& monitor);

// The generic rank of the testability matrix, with a column for each symbol, in the prime field.
//
// Pi and Shi differentiate the coefficients of N and D, which overstates the rank if the two have
// a common factor. The rows here are the coefficients of D dN/dp - N dD/dp, which have the same
// rank without such a factor and the right one with it.
[[nodiscard]] std::size_t DiagramTestability(const Diagram& diagram, std::size_t symbols,
                                             const Monitor& monitor);

}  // namespace ngfault
