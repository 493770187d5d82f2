// Has ngspice parse the deck again, without losing what the user has changed since it was loaded.
//
// ngspice keeps no record of `alter`. So the circuit is compared, number by number, with a fresh
// one, and the differences are put into each later one.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "algorithms/circuit/circuit.h"
#include "ngspice-glue/capture/circuit_solver.h"
#include "ngspice-glue/resolve/pin_splits.h"
#include "ngspice-glue/resolve/stored_deck.h"

namespace ngfault::glue {

class Reloader {
 public:
  // If the circuit is `untouched` by us, throws Error unless a reload reproduces it.
  Reloader(CircuitSolver& solver, bool untouched);

  [[nodiscard]] StoredDeck& deck() { return deck_; }
  // Leaves a new circuit that is not set up. Throws Error if ngspice rejects the deck.
  void Reload(const PinSplits& splits);
  // Whether the deck draws random values. Those count as alterations, so they follow no .param.
  // Leaves a circuit without the alterations.
  [[nodiscard]] bool DrawsRandomValues();

 private:
  struct Key {
    bool of_model = false;
    std::string owner;
    const char* keyword = nullptr;  // In ngspice's tables, so the address identifies it.

    auto operator<=>(const Key&) const = default;
  };
  using Settings = std::map<Key, double>;

  void Parse(int seed);
  void RestoreAlterations();
  [[nodiscard]] Settings ReadSettings() const;

  CircuitSolver& solver_;
  StoredDeck deck_;
  double shunt_conductance_;
  abi::Task users_task_;
  abi::Task decks_task_{};
  Settings alterations_;
};

// For comparing circuits. None if there is no solution.
[[nodiscard]] std::optional<Circuit> TrySolving(CircuitSolver& solver,
                                                const BiasRun::Adjust& adjust = {});
// Whether two solutions agree, but for rounding.
[[nodiscard]] bool SameSolution(const Circuit& a, const Circuit& b);

}  // namespace ngfault::glue
