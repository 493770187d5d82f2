#include "algorithms/linear/sweep_solver.h"

#include <algorithm>

#include "algorithms/interval/rounding.h"
#include "algorithms/linear/klu_support.h"

namespace ngfault {
namespace {

class SweepSolver {
 public:
  explicit SweepSolver(const LinearSystem& system)
      : system_(system), pattern_(system), ordering_(pattern_), drives_(system.size) {
    coefficients_.resize(pattern_.columns.size());
    for (std::size_t i = 0; i < system.entries.size(); ++i) {
      coefficients_[pattern_.slots[i]] += Complex(system.entries[i].g, system.entries[i].c);
    }
    for (const Drive& drive : system.drives) drives_[drive.row] += drive.value;
    settings_.scale = -1;  // Checking and scaling cost as much as the refactoring itself.
  }

  std::span<const Complex> Solve(FrequencyPoint point) {
    Assemble(point);
    if (numeric_ != nullptr &&
        klu_z_refactor(KluArray(pattern_.row_start), KluArray(pattern_.columns), KluArray(values_),
                       Symbolic(), numeric_.get(), &settings_) != 0 &&
        SolveAndRefine()) {
      return x_;
    }
    numeric_.reset(klu_z_factor(KluArray(pattern_.row_start), KluArray(pattern_.columns),
                                KluArray(values_), Symbolic(), &settings_));
    if (settings_.status == KLU_SINGULAR) throw Error("the circuit is singular at " + point.Name());
    if (numeric_ == nullptr) ThrowOutOfMemory();
    SolveAndRefine();
    return x_;
  }

 private:
  [[nodiscard]] klu_symbolic* Symbolic() const { return ordering_.symbolic().klu; }

  void Assemble(FrequencyPoint point) {
    const double omega = point.Omega();
    values_.resize(coefficients_.size());
    std::ranges::transform(coefficients_, values_.begin(),
                           [omega](Complex gc) { return Complex(gc.real(), omega * gc.imag()); });
    std::size_t stamp = system_.entries.size();
    for (const SampledEntry& entry : system_.sampled_entries) {
      values_[pattern_.slots[stamp++]] += entry.values[point.index];
    }
  }

  // KLU holds the transpose.
  void Substitute(std::vector<Complex>& b) {
    const int size = static_cast<int>(b.size());
    klu_z_tsolve(Symbolic(), numeric_.get(), size, 1, KluArray(b), 0, &settings_);
  }

  // Returns whether each equation then holds to nearly the precision of its terms.
  bool SolveAndRefine() {
    x_ = drives_;
    Substitute(x_);
    if (FindResidual()) return true;
    Substitute(residual_);
    for (std::size_t i = 0; i < x_.size(); ++i) x_[i] += residual_[i];
    return FindResidual();
  }

  bool FindResidual() {
    constexpr double kBackwardError = 1e-11;
    // Rows that carry next to nothing need not hold by themselves.
    constexpr double kNegligible = 1e-24;
    residual_ = drives_;
    bool is_small = true;
    for (std::size_t row = 0; row < x_.size(); ++row) {
      double terms = Taxicab(drives_[row]);
      for (int i = pattern_.row_start[row]; i < pattern_.row_start[row + 1]; ++i) {
        const Complex term = values_[i] * x_[pattern_.columns[i]];
        residual_[row] -= term;
        terms += Taxicab(term);
      }
      is_small = is_small && Taxicab(residual_[row]) <= kBackwardError * terms + kNegligible;
    }
    return is_small;
  }

  const LinearSystem& system_;
  SparsePattern pattern_;
  SparseOrdering ordering_;
  klu_common settings_ = KluSettings();
  KluNumeric numeric_;
  std::vector<Complex> coefficients_;  // g + j c
  std::vector<Complex> values_;
  std::vector<Complex> drives_;
  std::vector<Complex> x_;
  std::vector<Complex> residual_;
};

}  // namespace

void SolveSweep(const LinearSystem& system, std::span<const FrequencyPoint> points,
                const std::function<void(std::size_t, std::span<const Complex>)>& use) {
  if (std::ranges::all_of(points, &FrequencyPoint::is_dc)) return;
  SweepSolver solver(system);
  for (std::size_t place = 0; place < points.size(); ++place) {
    if (!points[place].is_dc) use(place, solver.Solve(points[place]));
  }
}

}  // namespace ngfault
