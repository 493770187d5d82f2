#include "algorithms/symbolic/diagram/coefficients.h"

#include "algorithms/symbolic/diagram/cell_values.h"

namespace ngfault {

std::vector<Wide> TermValues(const Diagram& diagram, const SymbolicCircuit& circuit) {
  std::vector<Wide> values;
  values.reserve(diagram.terms.size());
  for (const SymbolicTerm& term : diagram.terms) values.push_back(circuit.ValueOf(term));
  return values;
}

Polynomials Coefficients(const Diagram& diagram, const SymbolicCircuit& circuit,
                         const Monitor& monitor) {
  const std::vector<Wide> terms = TermValues(diagram, circuit);
  return AtRoots(diagram, terms, CellValues(diagram, terms, monitor));
}

Polynomials Derivatives(const Diagram& diagram, const SymbolicCircuit& circuit, int symbol,
                        const Monitor& monitor) {
  const std::vector<Wide> terms = TermValues(diagram, circuit);
  std::vector<Wide> slopes(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const SymbolicTerm& term = diagram.terms[k];
    if (term.symbol != symbol) continue;
    slopes[k] = term.reciprocal ? -terms[k] / circuit.symbols[symbol].value : term.coefficient;
  }
  return AtRoots(diagram, terms,
                 CellSlopes(diagram, terms, slopes, CellValues(diagram, terms, monitor), monitor));
}

}  // namespace ngfault
