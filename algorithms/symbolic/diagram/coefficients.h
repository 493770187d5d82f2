// What one pass over a diagram gives for each root and each power of s.
#pragma once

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

}  // namespace ngfault
