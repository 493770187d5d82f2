// The Host that stands on an unmodified ngspice.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ngspice-glue/attach/interpreter.h"
#include "ngspice-glue/attach/layout.h"
#include "ngspice-glue/attach/module.h"
#include "ngspice-glue/capture/child_process.h"
#include "ngspice-glue/capture/circuit_solver.h"
#include "ngspice-glue/cards/card_filter.h"
#include "ngspice-glue/cards/card_store.h"
#include "ngspice-glue/host.h"

namespace ngfault::glue {

// A card of the current circuit's deck.
struct DeckCard {
  Card card;
  std::size_t id = 0;
  bool is_analysis = false;
  std::string problem;  // Why its text cannot be used, if so.
};

// What we keep for each loaded circuit.
struct CircuitNotes {
  std::optional<std::vector<DeckCard>> cards;  // Read from ngspice's deck on first use.
  std::optional<DeckOutline> outline;          // Likewise.
  std::vector<Card> commands;                  // Declarations that were given as commands.
  std::set<CardStore::Claim> claims;           // On the text of its cards.
  std::set<std::size_t> finished_analyses;
  std::set<std::string> messages;  // Those that were printed about it.
  bool cards_checked = false;
  std::optional<CardError> bad_card;

  void ForgetDeck() {
    // `alterparam` may have changed what the cards say.
    cards.reset();
    outline.reset();
    cards_checked = false;
    bad_card.reset();
  }
};

class NgspiceHost final : public Host {
 public:
  NgspiceHost(const Module& module, const Interpreter& interpreter, std::vector<CardName> names)
      : module_(module), interpreter_(interpreter), names_(std::move(names)) {}

  int MajorVersion() override;
  std::vector<Card> Declarations() override;
  Circuit Capture(std::span<const double> frequencies) override;
  std::vector<double> ReadParameters(std::span<const std::string> names) override;
  std::unique_ptr<Simulator> SimulatorFor(const Circuit& circuit) override;
  void Apply(const Unit& values) override;
  void Publish(const Plot& plot) override;
  void SetVariable(std::string_view name, double value) override;
  void SetVariable(std::string_view name, std::string_view text) override;
  void Print(std::string_view lines) override;
  void PrintDiagnostic(std::string_view lines) override;
  bool InterruptRequested() const override;

  // Calibrates on first use, so that a deck without our cards pays nothing.
  [[nodiscard]] const Layout& layout() const;
  // Starts an isolated copy of ngspice, in which `work` may change and solve the circuit at will.
  [[nodiscard]] ChildProcess Fork(
      const std::function<void(CircuitSolver&, const ChildLink&)>& work);
  [[nodiscard]] WaitOptions wait_options() const;

  [[nodiscard]] bool HasCircuit() const;
  // These throw Error if there is no circuit.
  [[nodiscard]] const std::vector<DeckCard>& DeckCards();
  [[nodiscard]] const DeckOutline& Outline();
  [[nodiscard]] CircuitNotes& Notes();

  // The current circuit's notes, if there are any. Never calibrates.
  [[nodiscard]] CircuitNotes* FindNotes();
  // Before ngspice frees the current circuit: the next one may get the same address.
  void ForgetCircuit();
  // After libngspice has started over, which frees its circuits behind our back.
  void ForgetAllIfNoCircuit();

 private:
  [[nodiscard]] std::vector<DeckCard> ReadDeckCards(CircuitNotes& notes) const;
  void Echo(std::FILE* stream, std::string_view lines);

  const Module& module_;
  const Interpreter& interpreter_;
  std::vector<CardName> names_;
  mutable std::optional<Layout> layout_;
  std::map<const abi::LoadedCircuit*, CircuitNotes> notes_;
  std::set<std::string> plot_types_;
};

}  // namespace ngfault::glue
