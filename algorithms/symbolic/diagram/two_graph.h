// A sum of rank-one terms as two graphs: each term is an edge among the rows and one among the
// columns. By Cauchy and Binet, its determinant has one product for each set of terms that is a
// spanning tree of both, with the sign of the two incidence minors.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "algorithms/symbolic/symbolic_circuit.h"

namespace ngfault {

struct GraphSide {
  std::vector<Pair> edges;       // By term. Ends that are equal make the term useless.
  std::vector<Unknown> removed;  // Vertices merged into others, in that order.
};

struct TwoGraph {
  std::size_t size = 0;
  GraphSide rows;
  GraphSide columns;
  std::vector<std::size_t> open;    // The terms that are still to be decided.
  std::vector<std::size_t> forced;  // Those that are in every product, and have been contracted.
  int sign = 1;                     // From the directions of the forced edges.
};

// Of the `active` terms. Plain numbers that alone reach a vertex are contracted, which takes
// supplies and ideal op-amps out of the problem.
[[nodiscard]] TwoGraph MakeTwoGraph(std::size_t size, std::span<const SymbolicTerm> terms,
                                    std::span<const std::size_t> active);

}  // namespace ngfault
