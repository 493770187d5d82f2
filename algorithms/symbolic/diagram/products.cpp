#include "algorithms/symbolic/diagram/products.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ngfault {
namespace {

constexpr double kNone = -std::numeric_limits<double>::infinity();
// A part whose value is zero still has its products.
constexpr double kLogOfZero = -1e4;

}  // namespace

ProductQueue::ProductQueue(const Diagram& diagram, const std::vector<Wide>& values,
                           const Monitor& monitor)
    : diagram_(diagram), largest_{kNone, 0} {
  for (const Wide value : values) {
    sizes_.push_back(std::max(kLogOfZero, static_cast<double>(std::log(std::abs(value)))));
  }
  largest_.resize(diagram.cells);
  diagram.ForEachCell(monitor, [&](const Diagram::Vertex& vertex, std::size_t cell,
                                   std::size_t with, std::size_t without) {
    largest_[cell] = std::max(sizes_[vertex.term] + largest_[with], largest_[without]);
  });
}

void ProductQueue::Clear() {
  paths_ = {};
  links_.resize(1);
}

void ProductQueue::Offer(std::size_t root, int power, double log_weight) {
  const Diagram::Edge edge = diagram_.roots[root].edge;
  double best = log_weight + largest_[diagram_.Cell(edge, power)];
  for (const std::size_t term : diagram_.roots[root].factors) best += sizes_[term];
  if (best > kNone) paths_.push({best, root, power, power, edge, 0});
}

std::optional<Product> ProductQueue::Next() {
  if (paths_.empty()) return std::nullopt;
  Path path = paths_.top();
  paths_.pop();
  while (path.edge / 2 >= Diagram::kTerminals) {
    const Diagram::Vertex& vertex = diagram_.vertices[path.edge / 2];
    const double so_far = path.best - largest_[diagram_.Cell(path.edge, path.power_left)];
    Path with = path;
    with.edge = vertex.with ^ (path.edge % 2);
    with.power_left -= diagram_.terms[vertex.term].power;
    with.best = so_far + sizes_[vertex.term] + largest_[diagram_.Cell(with.edge, with.power_left)];
    with.last_link = links_.size();
    links_.push_back({vertex.term, path.last_link});
    path.edge = vertex.without ^ (path.edge % 2);
    path.best = so_far + largest_[diagram_.Cell(path.edge, path.power_left)];
    if (path < with) std::swap(path, with);
    if (with.best > kNone) paths_.push(with);
  }
  Product product{path.root, path.power, path.edge % 2 == 0 ? 1 : -1,
                  diagram_.roots[path.root].factors};
  for (std::size_t link = path.last_link; link != 0; link = links_[link].previous) {
    product.terms.push_back(links_[link].term);
  }
  return product;
}

}  // namespace ngfault
