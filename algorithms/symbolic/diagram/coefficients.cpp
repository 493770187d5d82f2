#include "algorithms/symbolic/diagram/coefficients.h"

#include <fmt/core.h>

#include <cmath>
#include <random>
#include <utility>

#include "algorithms/testability/echelon.h"
#include "algorithms/testability/residue.h"

namespace ngfault {
namespace {

using Vertex = Diagram::Vertex;

Wide Times(Wide a, Wide b) {
  const Wide product = a * b;
  if (!std::isnormal(product) && a != 0 && b != 0) {
    throw TooLarge("its coefficients span too many decades");
  }
  return product;
}
Residue Times(Residue a, Residue b) { return a * b; }

template <class T>
T Along(Diagram::Edge edge, T value) {
  return edge % 2 == 0 ? value : -value;
}

template <class T>
std::vector<T> CellValues(const Diagram& diagram, const std::vector<T>& terms,
                          const Monitor& monitor) {
  std::vector<T> cells{T(0), T(1)};
  cells.resize(diagram.cells);
  diagram.ForEachCell(monitor, [&](const Vertex& vertex, std::size_t cell, std::size_t with,
                                   std::size_t without) {
    cells[cell] = Times(terms[vertex.term], cells[with]) + Along(vertex.without, cells[without]);
  });
  return cells;
}

// The cells' derivatives, if the terms have the derivatives `slopes`.
template <class T>
std::vector<T> CellSlopes(const Diagram& diagram, const std::vector<T>& terms,
                          const std::vector<T>& slopes, const std::vector<T>& values,
                          const Monitor& monitor) {
  std::vector<T> cells(diagram.cells);
  diagram.ForEachCell(
      monitor, [&](const Vertex& vertex, std::size_t cell, std::size_t with, std::size_t without) {
        T sum = Times(terms[vertex.term], cells[with]) + Along(vertex.without, cells[without]);
        if (slopes[vertex.term] != T(0)) sum += Times(slopes[vertex.term], values[with]);
        cells[cell] = sum;
      });
  return cells;
}

template <class T>
std::vector<std::vector<T>> AtRoots(const Diagram& diagram, const std::vector<T>& terms,
                                    const std::vector<T>& cells) {
  std::vector<std::vector<T>> polynomials(diagram.roots.size());
  for (std::size_t k = 0; k < diagram.roots.size(); ++k) {
    const Diagram::Root& root = diagram.roots[k];
    T factor = Along(root.edge, T(1));
    for (const std::size_t term : root.factors) factor = Times(factor, terms[term]);
    for (int power = 0; power <= diagram.Degree(k); ++power) {
      polynomials[k].push_back(Times(factor, cells[diagram.Cell(root.edge, power)]));
    }
  }
  return polynomials;
}

}  // namespace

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

void TermCount::Add(std::size_t place, std::uint64_t digit) {
  for (; digit > 0; ++place) {
    if (place >= digits_.size()) digits_.resize(place + 1);
    digit += digits_[place];
    digits_[place] = digit % kBase;
    digit /= kBase;
  }
}

TermCount& TermCount::operator+=(const TermCount& other) {
  for (std::size_t k = 0; k < other.digits_.size(); ++k) Add(k, other.digits_[k]);
  return *this;
}

std::string TermCount::Decimal() const {
  if (digits_.empty()) return "0";
  std::string text = std::to_string(digits_.back());
  for (std::size_t k = digits_.size() - 1; k-- > 0;) text += fmt::format("{:018}", digits_[k]);
  return text;
}

Wide TermCount::Approximate() const {
  Wide sum = 0;
  for (std::size_t k = digits_.size(); k-- > 0;) sum = sum * kBase + digits_[k];
  return sum;
}

// One pass for each digit, so that memory does not grow with the counts.
std::vector<std::vector<TermCount>> CountTerms(const Diagram& diagram, const Monitor& monitor) {
  std::vector<std::vector<TermCount>> counts(diagram.roots.size());
  std::vector<std::uint64_t> digits(diagram.cells);
  std::vector<std::uint8_t> carries(diagram.cells);
  bool has_carry = true;
  for (std::size_t place = 0; std::exchange(has_carry, false); ++place) {
    digits[1] = place == 0 ? 1 : 0;
    diagram.ForEachCell(
        monitor, [&](const Vertex&, std::size_t cell, std::size_t with, std::size_t without) {
          const std::uint64_t sum = digits[with] + digits[without] + carries[cell];
          const bool carry = sum >= TermCount::kBase;
          digits[cell] = carry ? sum - TermCount::kBase : sum;
          carries[cell] = carry ? 1 : 0;
          has_carry = has_carry || carry;
        });
    for (std::size_t root = 0; root < counts.size(); ++root) {
      counts[root].resize(diagram.Degree(root) + 1);
      for (int power = 0; power <= diagram.Degree(root); ++power) {
        counts[root][power].Add(place, digits[diagram.Cell(diagram.roots[root].edge, power)]);
      }
    }
  }
  return counts;
}

std::size_t DiagramTestability(const Diagram& diagram, std::size_t symbols,
                               const Monitor& monitor) {
  // A resistor's conductance serves as its parameter, which changes no rank.
  std::mt19937_64 random(1);
  std::vector<Residue> point(symbols);
  for (Residue& value : point) value = Residue(random());
  std::vector<Residue> terms;
  terms.reserve(diagram.terms.size());
  for (const SymbolicTerm& term : diagram.terms) {
    const Residue value = term.symbol == SymbolicTerm::kNumber ? Residue(1) : point[term.symbol];
    terms.push_back(Residue::OfDecimal(term.coefficient) * value);
  }
  const std::vector<Residue> cells = CellValues(diagram, terms, monitor);
  const auto values = AtRoots(diagram, terms, cells);
  const std::vector<Residue>& d = values[Diagram::kDenominator];

  Echelon<Residue> basis;
  for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
    if (monitor.progress) monitor.progress("testability", symbol, symbols);
    std::vector<Residue> own(terms.size());
    for (std::size_t k = 0; k < terms.size(); ++k) {
      if (std::cmp_equal(diagram.terms[k].symbol, symbol)) own[k] = terms[k];
    }
    const auto slopes = AtRoots(diagram, terms, CellSlopes(diagram, terms, own, cells, monitor));
    std::vector<Residue> column;
    for (std::size_t root = Diagram::Real(0); root < values.size(); ++root) {
      const std::size_t start = column.size();
      column.resize(start + values[root].size() + d.size());
      for (std::size_t i = 0; i < values[root].size(); ++i) {
        for (std::size_t k = 0; k < d.size(); ++k) {
          column[start + i + k] +=
              slopes[root][i] * d[k] - values[root][i] * slopes[Diagram::kDenominator][k];
        }
      }
    }
    basis.columns = column.size();
    AddRow(std::move(column), basis);
  }
  return basis.rows.size();
}

}  // namespace ngfault
