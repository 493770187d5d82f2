#include "algorithms/symbolic/diagram/formula.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ngfault {
namespace {

using Exponents = std::map<int, int>;  // By symbol.

Exponents ExponentsOf(const Diagram& diagram, const Product& product) {
  Exponents exponents;
  for (const std::size_t k : product.terms) {
    const SymbolicTerm& term = diagram.terms[k];
    if (term.symbol != SymbolicTerm::kNumber) exponents[term.symbol] += term.reciprocal ? -1 : 1;
  }
  return exponents;
}

}  // namespace

Formula CollectProducts(const Diagram& diagram, std::span<const Product> products,
                        std::size_t output) {
  Exponents common = ExponentsOf(diagram, products[0]);
  int common_power = products[0].power;
  for (const Product& product : products) {
    Exponents own = ExponentsOf(diagram, product);
    for (const auto& entry : own) common.try_emplace(entry.first, 0);
    for (auto& [symbol, exponent] : common) exponent = std::min(exponent, own[symbol]);
    common_power = std::min(common_power, product.power);
  }
  Formula formula;
  for (const Product& product : products) {
    Exponents own = ExponentsOf(diagram, product);
    Monomial monomial{product.power - common_power, {}, product.root == Diagram::Imaginary(output)};
    for (const auto& [symbol, exponent] : common) {
      monomial.symbols.insert(monomial.symbols.end(), own[symbol] - exponent, symbol);
    }
    Wide factor = product.sign;
    for (const std::size_t k : product.terms) factor *= diagram.terms[k].coefficient;
    SumOfTerms& sum =
        product.root == Diagram::kDenominator ? formula.denominator : formula.numerator;
    // Numbers and mutual inductances can cancel, and then leave only their rounding.
    if (std::abs(sum[monomial] += factor) <= 1e-17L * std::abs(factor)) sum.erase(monomial);
  }
  if (formula.denominator.empty()) throw Error("the circuit's equations are singular");
  const Wide first = formula.denominator.begin()->second;
  for (SumOfTerms* sum : {&formula.numerator, &formula.denominator}) {
    for (auto& entry : *sum) entry.second /= first;
  }
  return formula;
}

Formula WholeFormula(const Diagram& diagram, ProductQueue& queue, std::size_t output) {
  queue.Clear();
  for (const std::size_t root : Diagram::RootsOf(output)) {
    for (int power = 0; power <= diagram.Degree(root); ++power) queue.Offer(root, power, 0);
  }
  std::vector<Product> products;
  while (std::optional<Product> product = queue.Next()) products.push_back(std::move(*product));
  return CollectProducts(diagram, products, output);
}

SumOfTerms Derivative(const SumOfTerms& sum, int symbol) {
  SumOfTerms derivative;
  for (const auto& [monomial, factor] : sum) {
    const auto exponent = std::ranges::count(monomial.symbols, symbol);
    if (exponent == 0) continue;
    Monomial rest = monomial;
    rest.symbols.erase(std::ranges::find(rest.symbols, symbol));
    derivative[rest] = factor * static_cast<Wide>(exponent);
  }
  return derivative;
}

}  // namespace ngfault
