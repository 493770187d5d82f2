#include "algorithms/faults/verdict_search.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <queue>

namespace ngfault {
namespace {

constexpr double kExpansionsPerEntry = 12;
constexpr std::size_t kMostActiveTests = 10;
// Down to this depth, each candidate meets all tests, in case a better one than the active exists.
constexpr int kScoutingDepth = 3;

constexpr Goal kAnyGoal = Goal::kLargeModulus;

Window Inverted(const Window& window) {
  return {{(1 - SumError(0)) / window.magnitude.hi, Up(1 / window.magnitude.lo)},
          {-window.phase.hi, -window.phase.lo}};
}

// Whether those of `values` that lie in a wedge all lie on the inner side of the line through its
// upper edge (`side` 1) or its lower (-1). In a convex wedge they always do.
bool IsHalfPlaneEdge(const Range& wedge, double side, const Ball& values) {
  using std::numbers::pi;
  constexpr double kSpare = 1e-9;
  const double half = (wedge.hi - wedge.lo) / 2;
  if (half < pi / 2) return true;
  if (!(half < pi && values.MinModulus() > 0)) return false;
  const double edge = side > 0 ? wedge.hi : wedge.lo;
  const double beyond = side * std::remainder(std::arg(values.mid) - edge, 2 * pi);
  const double spread = std::asin(values.radius / Modulus(values.mid)) + kSpare;
  return beyond - spread > -pi && beyond + spread < 2 * (pi - half);
}

// margin = scale (margin + offset)
void Normalize(Quadratic& margin, double offset, double scale) {
  double size = std::abs(margin.constant) + std::abs(offset);
  margin.constant = scale * (margin.constant + offset);
  for (auto* terms : {&margin.slope, &margin.curvature}) {
    for (double& term : *terms) {
      size += std::abs(term);
      term *= scale;
    }
  }
  margin.remainder = Up(std::abs(scale) * (margin.remainder + SumError(0) * size));
}

}  // namespace

bool VerdictSearch::CanAfford(std::size_t ports, std::size_t frequencies) {
  // Long sweeps of small circuits get the time that they need: see Run.
  constexpr std::size_t kAlwaysAffordable = 64;
  return ports <= kAlwaysAffordable ||
         UnitSolver::Cost(ports) * static_cast<double>(frequencies) < 4 * kBudget;
}

VerdictFinding VerdictSearch::Run(const VerdictProblem& problem) {
  problem_ = &problem;
  finding_ = {};
  active_.clear();
  responses_.assign(problem.windows.size(), std::vector<Ball>(problem.windows[0].size()));
  constexpr double kLeastTries = 8;
  const double try_cost = problem.circuit.ResponseCost();
  const double budget = std::max(kBudget, kLeastTries * try_cost);
  if (Explore(Standing::kMarginal, budget)) {
    finding_.caught_by = used_tests_;
  } else if (finding_.standing == Standing::kMarginal) {
    // The verdict stands; a unit inside every window would only be the plainer witness.
    Explore(Standing::kInside, std::max(kBudget / 100, kLeastTries / 2 * try_cost));
  }
  return std::move(finding_);
}

bool VerdictSearch::Explore(Standing wanted, double budget) {
  wanted_ = wanted;
  tester_ = wanted == Standing::kInside ? Tester{0, 0} : problem_->tester;
  work_ = 0;
  used_tests_.clear();
  const Variation& variation = problem_->circuit.variation();
  Point centre(variation.variables, 0);
  variation.Realize(centre);
  const std::optional<Test> failed = TryUnit(centre);
  if (!failed) return false;
  (void)Activate(*failed);

  const auto is_worse = [](const Box& a, const Box& b) { return a.promise < b.promise; };
  std::priority_queue<Box, std::vector<Box>, decltype(is_worse)> boxes(is_worse);
  boxes.push({Point(variation.variables, 0), std::vector<double>(variation.variables, 1)});
  while (!boxes.empty() && work_ < budget) {
    Box box = boxes.top();
    boxes.pop();
    Outcome outcome = Examine(box);
    for (std::size_t added = 0; outcome == Outcome::kNewTest && added < kMostActiveTests; ++added) {
      outcome = Examine(box);
    }
    if (outcome == Outcome::kWitness) return false;
    if (outcome == Outcome::kNonePasses) continue;
    if (variation.ports.empty()) return false;
    const std::size_t variable = ChooseSplit(box);
    constexpr double kNarrowest = 0x1p-48;
    if (box.half_width[variable] < kNarrowest) return false;
    const double quarter = box.half_width[variable] /= 2;
    ++box.depth;
    box.centre[variable] -= quarter;
    boxes.push(box);
    box.centre[variable] += 2 * quarter;
    boxes.push(std::move(box));
  }
  return boxes.empty();
}

VerdictSearch::Outcome VerdictSearch::Examine(Box& box) {
  ++clock_;
  margin_tests_.clear();
  for (std::size_t index = 0; index < active_.size(); ++index) {
    Expand(active_[index], box);
    if (active_[index].is_bounded) AddMargins(index);
  }
  Point candidate = box.centre;
  if (!margin_tests_.empty()) {
    box.promise = maximin_.Solve(std::span(margins_).first(margin_tests_.size()), false);
    if (std::isnan(box.promise)) box.promise = 0;
    const std::vector<std::size_t>& variables = active_[margin_tests_[0]].better->variables();
    for (std::size_t k = 0; k < variables.size(); ++k) {
      candidate[variables[k]] += box.half_width[variables[k]] * maximin_.point()[k];
    }
    if (box.promise < 0 && ProveEmpty()) return Outcome::kNonePasses;
  }
  problem_->circuit.variation().Realize(candidate);
  if (box.depth > kScoutingDepth && !PassesActiveTests(candidate)) return Outcome::kOpen;
  const std::optional<Test> failed = TryUnit(candidate);
  if (!failed) return Outcome::kWitness;
  return Activate(*failed) ? Outcome::kNewTest : Outcome::kOpen;
}

void VerdictSearch::Expand(ActiveTest& active, const Box& box) {
  const auto size = static_cast<double>(active.model.ports().size() + kPackSize);
  work_ += kExpansionsPerEntry * size * size;
  model_.CopyFrom(active.model);
  for (std::size_t variable = 0; variable < box.centre.size(); ++variable) {
    if (box.half_width[variable] == 1) continue;
    model_.Narrow(variable, box.centre[variable], box.half_width[variable]);
    work_ += size * size / 2;
  }
  inverse_model_.CopyInverse(model_);
  const auto doubt = [](Expansion& expansion, const PortModel& model) {
    if (!expansion.Compute(model)) return kInfinity;
    return std::min(expansion.remainder() / Modulus(expansion.centre()), 1 / kEpsilon);
  };
  const double direct = doubt(active.direct, model_);
  const double inverse = model_.is_dc() ? kInfinity : doubt(active.inverse, inverse_model_);
  active.is_bounded = std::min(direct, inverse) < kInfinity;
  active.better = inverse < direct ? &active.inverse : &active.direct;
  if (active.is_bounded && WindowAt(active.test).LimitsPhase()) active.better->SharpenAngles();
  (void)active.better->ComputeSlopes(kAnyGoal);
}

Quadratic& VerdictSearch::NewMargin(std::size_t index) {
  margin_tests_.push_back(index);
  if (margins_.size() < margin_tests_.size()) margins_.emplace_back();
  return margins_[margin_tests_.size() - 1];
}

void VerdictSearch::AddMargins(std::size_t index) {
  const ActiveTest& active = active_[index];
  const Expansion& expansion = *active.better;
  const bool is_inverse = active.better == &active.inverse;
  const Ball values{expansion.centre(), expansion.reach()};
  const double least = is_inverse ? (1 - SumError(0)) / values.MaxModulus() : values.MinModulus();
  // Where the model may be wrong, so may its least magnitude.
  const Window pass = WindowAt(active.test);
  const double surely =
      problem_->circuit.Allowing(active.test, {{least, kInfinity}, {}}).magnitude.lo;
  Window window = problem_->circuit.Allowing(active.test, Widened(pass, tester_, surely));
  if (window.is_dc) {
    AddDcMargins(index, window.magnitude);
    return;
  }
  if (is_inverse) window = Inverted(window);

  // Each margin is about 1 in the middle of its window.
  const auto [lo, hi] = window.magnitude;
  const double middle = std::isfinite(hi) ? (lo + hi) / 2 : lo;
  const double scale = 1 / (2 * middle * ScaleOf(window.magnitude));
  const auto add_magnitude = [&](double edge, double sign) {
    if (!(edge > 0 && std::isfinite(edge * edge * scale))) return;
    Quadratic& margin = NewMargin(index);
    expansion.SquareModulus(margin);
    Normalize(margin, -edge * edge, sign * scale);
  };
  add_magnitude(lo, 1);
  add_magnitude(hi, -1);

  const double size = middle > 0 ? middle : values.MaxModulus();
  for (const auto& [edge, sign] : {std::pair(window.phase.lo, 1.0), {window.phase.hi, -1.0}}) {
    if (!IsHalfPlaneEdge(window.phase, -sign, values)) continue;
    Quadratic& margin = NewMargin(index);
    expansion.Project(Complex(0, -1) * std::polar(1.0, -edge), margin);
    Normalize(margin, 0, sign / (size * ScaleOf(window.phase)));
  }
}

void VerdictSearch::AddDcMargins(std::size_t index, const Range& window) {
  for (const auto& [edge, sign] : {std::pair(window.lo, 1.0), {window.hi, -1.0}}) {
    if (!std::isfinite(edge)) continue;
    Quadratic& margin = NewMargin(index);
    active_[index].better->Project(1, margin);
    Normalize(margin, -edge, sign / ScaleOf(window));
  }
}

bool VerdictSearch::ProveEmpty() {
  const std::span margins = std::span(margins_).first(margin_tests_.size());
  const auto use = [&](std::size_t margin) {
    ActiveTest& active = active_[margin_tests_[margin]];
    active.last_use = clock_;
    used_tests_.insert(active.test);
  };
  for (std::size_t i = 0; i < margins.size(); ++i) {
    if (!(margins[i].constant + margins[i].remainder < 0)) continue;
    combination_ = margins[i];
    if (combination_.Maximize() < 0) {
      use(i);
      return true;
    }
  }

  if (!(maximin_.Solve(margins, /*generously=*/true) < 0)) return false;
  combination_.Reset(margins[0].size);
  for (std::size_t i = 0; i < margins.size(); ++i) {
    if (maximin_.weights()[i] > 0) combination_.Add(maximin_.weights()[i], margins[i]);
  }
  if (!(combination_.Maximize() < 0)) return false;
  for (std::size_t i = 0; i < margins.size(); ++i) {
    if (maximin_.weights()[i] > 0) use(i);
  }
  return true;
}

bool VerdictSearch::PassesActiveTests(const Point& point) {
  return std::ranges::all_of(active_, [&](ActiveTest& active) {
    work_ += UnitSolver::Cost(active.model.ports().size());
    const Ball response = unit_solver_.Solve(active.model, point)[0];
    if (StandingOf(WindowAt(active.test), problem_->tester, response) <= wanted_) return true;
    active.last_use = clock_;
    return false;
  });
}

std::optional<Test> VerdictSearch::TryUnit(const Point& point) {
  problem_->circuit.Respond(point, responses_);
  work_ += problem_->circuit.ResponseCost();
  Standing worst = Standing::kInside;
  std::optional<Test> worst_test;
  double worst_violation = -kInfinity;
  for (std::size_t output = 0; output < responses_.size(); ++output) {
    for (std::size_t frequency = 0; frequency < responses_[output].size(); ++frequency) {
      const Window& window = WindowAt({output, frequency});
      const Complex response = responses_[output][frequency].mid;
      const Standing standing = StandingOf(window, problem_->tester, responses_[output][frequency]);
      worst = std::max(worst, standing);
      if (standing <= wanted_) continue;
      const double violation = Violation(Widened(window, tester_, Modulus(response)), response);
      if (worst_test && !(violation > worst_violation)) continue;
      worst_violation = violation;
      worst_test = {output, frequency};
    }
  }
  if (worst < finding_.standing) finding_ = {std::nullopt, worst, point, responses_};
  return worst_test;
}

// Returns false if the test is active already.
bool VerdictSearch::Activate(Test test) {
  if (std::ranges::count(active_, test, &ActiveTest::test) > 0) return false;
  active_.reserve(kMostActiveTests);  // Each holds a pointer into itself.
  ActiveTest& active = active_.size() < kMostActiveTests
                           ? active_.emplace_back()
                           : *std::ranges::min_element(active_, {}, &ActiveTest::last_use);
  active.test = test;
  problem_->circuit.Load(test, active.model);
  active.last_use = clock_;
  active.better = nullptr;
  return true;
}

std::size_t VerdictSearch::ChooseSplit(const Box& box) {
  // A test without a bound has no margins, and gets a share so that it may gain some.
  constexpr double kShareWithoutBound = 0.2;
  std::vector<double> shares(active_.size());
  for (std::size_t i = 0; i < margin_tests_.size(); ++i) {
    const ActiveTest& active = active_[margin_tests_[i]];
    if (active.better == nullptr) continue;
    const double spread =
        active.better->reach() / (Modulus(active.better->centre()) + active.better->reach());
    shares[margin_tests_[i]] += maximin_.weights()[i] * (margins_[i].remainder + spread * spread);
  }
  std::vector<double> blame(box.centre.size());
  for (std::size_t index = 0; index < active_.size(); ++index) {
    const Expansion* expansion = active_[index].better;
    if (expansion == nullptr) continue;
    const double share = active_[index].is_bounded ? shares[index] : kShareWithoutBound;
    double total = 0;
    for (std::size_t k = 0; k < expansion->variables().size(); ++k)
      total += expansion->Blame(kAnyGoal, k);
    if (!(total > 0 && std::isfinite(total + share))) continue;
    for (std::size_t k = 0; k < expansion->variables().size(); ++k) {
      blame[expansion->variables()[k]] += share * expansion->Blame(kAnyGoal, k) / total;
    }
  }
  const auto rank = [&](const Port& port) {
    return std::pair(blame[port.variable], box.half_width[port.variable]);
  };
  return std::ranges::max(problem_->circuit.variation().ports, {}, rank).variable;
}

}  // namespace ngfault
