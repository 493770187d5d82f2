#include "ngspice-glue/commands/ngspice_host.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <memory>

#include "algorithms/circuit/bytes.h"
#include "ngspice-glue/capture/calibration.h"
#include "ngspice-glue/capture/isolation.h"
#include "ngspice-glue/cards/deck_input.h"
#include "ngspice-glue/cards/loaded_deck.h"
#include "ngspice-glue/commands/interrupt.h"
#include "ngspice-glue/commands/rawfile.h"
#include "ngspice-glue/resolve/forking_simulator.h"
#include "ngspice-glue/resolve/knob_lookup.h"
#include "ngspice-glue/resolve/parameter_reader.h"
#include "ngspice-glue/text.h"

namespace ngfault::glue {
namespace {

// ngspice's commands take off one pair of quotes, and leave the rest alone.
std::string Quote(std::string_view text) { return fmt::format("\"{}\"", text); }

std::string Substitute(const CardText& text, const std::vector<std::string>& values) {
  std::string arguments = text.pieces[0];
  for (std::size_t i = 1; i < text.pieces.size(); ++i) {
    arguments += values[i - 1] + text.pieces[i];
  }
  return arguments;
}

}  // namespace

const Layout& NgspiceHost::layout() const {
  if (!layout_) layout_ = Calibrate(module_, interpreter_, wait_options());
  return *layout_;
}

int NgspiceHost::MajorVersion() { return std::atoi(layout().simulator->version); }

ChildProcess NgspiceHost::Fork(const std::function<void(CircuitSolver&, const ChildLink&)>& work) {
  const DeckOutline& outline = Outline();
  return ChildProcess([&](const ChildLink& link) {
    IsolateNgspice(module_, interpreter_);
    CircuitSolver solver(layout(), interpreter_, link, outline);
    work(solver, link);
  });
}

WaitOptions NgspiceHost::wait_options() const {
  WaitOptions options;
  options.interrupted = InterruptScope::Requested;
  if (const char* text = std::getenv("NGFAULT_TIME_LIMIT")) {
    char* end = nullptr;
    const double seconds = std::strtod(text, &end);
    if (*end || !(seconds > 0)) {
      throw Error(fmt::format("NGFAULT_TIME_LIMIT is '{}', not a number of seconds", text));
    }
    options.time_limit = std::chrono::duration<double>(seconds);
  }
  return options;
}

bool NgspiceHost::HasCircuit() const {
  const abi::LoadedCircuit* circuit = *layout().current_circuit;
  return circuit && circuit->ckt;
}

CircuitNotes& NgspiceHost::Notes() { return notes_[&RequireCircuit(layout())]; }

CircuitNotes* NgspiceHost::FindNotes() {
  const auto notes = layout_ ? notes_.find(*layout_->current_circuit) : notes_.end();
  return notes == notes_.end() ? nullptr : &notes->second;
}

void NgspiceHost::ForgetCircuit() {
  if (layout_) notes_.erase(*layout_->current_circuit);
}

void NgspiceHost::ForgetAllIfNoCircuit() {
  if (layout_ && !*layout_->current_circuit) notes_.clear();
}

const std::vector<DeckCard>& NgspiceHost::DeckCards() {
  CircuitNotes& notes = Notes();
  if (!notes.cards) notes.cards = ReadDeckCards(notes);
  return *notes.cards;
}

const DeckOutline& NgspiceHost::Outline() {
  CircuitNotes& notes = Notes();
  if (!notes.outline) notes.outline = ReadOutline(layout(), RequireCircuit(layout()));
  return *notes.outline;
}

std::vector<DeckCard> NgspiceHost::ReadDeckCards(CircuitNotes& notes) const {
  abi::LoadedCircuit& circuit = RequireCircuit(layout());
  std::vector<DeckCard> cards;
  CardStore& store = StoredCards();
  if (store.next_id() == 0) return cards;
  for (const Carrier& carrier : FindCarriers(layout(), circuit)) {
    if (carrier.id >= store.next_id()) continue;  // From another run's `listing`.
    const StoredCard* stored = store.Find(carrier.id);
    if (!stored)
      throw Error("the cards of this circuit are no longer known; source its deck again");
    notes.claims.insert(store.ClaimReadingOf(carrier.id));
    const auto& [text, file] = *stored;
    DeckCard card{{text.name, "", carrier.scope, file, text.line}, carrier.id, false, text.problem};
    card.is_analysis = std::ranges::find(names_, text.name, &CardName::name)->is_analysis;
    if (carrier.values.size() + 1 < text.pieces.size()) {
      card.problem = "an expression has no value";
    } else {
      card.card.arguments = Substitute(text, carrier.values);
    }
    cards.push_back(std::move(card));
  }
  return cards;
}

std::vector<Card> NgspiceHost::Declarations() {
  std::vector<Card> declarations;
  for (const DeckCard& card : DeckCards()) {
    if (!card.is_analysis) declarations.push_back(card.card);
  }
  std::ranges::copy(Notes().commands, std::back_inserter(declarations));
  return declarations;
}

Circuit NgspiceHost::Capture(std::span<const double> frequencies) {
  for (const double frequency : frequencies) {
    if (!std::isfinite(frequency) || frequency < 0) {
      throw Error(fmt::format("{:g} Hz is not a frequency", frequency));
    }
  }
  RejectFrequencyDependentBias(layout(), RequireCircuit(layout()));
  const auto solve = [&](CircuitSolver& solver, const ChildLink& link) {
    link.Send(Encode(solver.Solve(frequencies)));
  };
  // The child ends with this statement, so its memory is free before the circuit takes ours.
  const std::string bytes = Fork(solve).Receive(wait_options()).value();
  Snapshot snapshot = DecodeSnapshot(bytes);
  for (const std::string& warning : snapshot.warnings) {
    if (Notes().messages.insert(warning).second) PrintDiagnostic("ngfault: warning: " + warning);
  }
  return std::move(snapshot.circuit);
}

std::vector<double> NgspiceHost::ReadParameters(std::span<const std::string> names) {
  if (names.empty()) return {};
  ChildProcess child = Fork([&](CircuitSolver& solver, const ChildLink& link) {
    link.Send(ToBytes(ReadParameterValues(solver, names)));
  });
  return FromBytes<std::vector<double>>(child.Receive(wait_options()).value());
}

std::unique_ptr<Simulator> NgspiceHost::SimulatorFor(const Circuit& circuit) {
  return std::make_unique<ForkingSimulator>(
      circuit, [this](const auto& work) { return Fork(work); }, wait_options());
}

void NgspiceHost::Apply(const Unit& values) {
  bool reparses = false;
  for (const auto& [name, value] : values) {
    if (!name.starts_with(kParamPrefix)) continue;
    interpreter_.Run("alterparam",
                     {name.substr(kParamPrefix.size()), "=", fmt::format("{}", value)});
    reparses = true;
  }
  if (reparses) {
    CircuitNotes notes = Notes();
    ForgetCircuit();
    interpreter_.Run("reset");
    notes.ForgetDeck();
    Notes() = std::move(notes);
  }
  const LiveCircuit circuit(layout(), RequireCircuit(layout()).ckt);
  for (const auto& [name, value] : values) {
    if (name == kTemperatureName) interpreter_.Run("option", {fmt::format("temp={}", value)});
    if (name == kTemperatureName || name.starts_with(kParamPrefix)) continue;
    for (const Knob& knob : KnobLookup(circuit).Find(name)) {
      if (knob.of_model() || !name.starts_with('@')) {
        knob.Write(value);
        continue;
      }
      // `alter` also moves a transistor to the model of its new size.
      interpreter_.Run("alter",
                       {fmt::format("@{}[{}]", knob.instance().record->name, knob.keyword()), "=",
                        fmt::format("{}", value)});
    }
  }
}

void NgspiceHost::Publish(const Plot& plot) {
  const abi::LoadedCircuit* circuit = *layout().current_circuit;
  const auto close = [](std::FILE* stream) { std::fclose(stream); };
  const std::unique_ptr<std::FILE, decltype(close)> quiet(std::fopen("/dev/null", "we"), close);
  if (!quiet) throw Error("cannot open /dev/null");

  // `meas` takes only a plot whose type begins with tran, dc, ac or sp. A deck's own `.print ac`
  // would try to print one that began with ac.
  std::string_view name = plot.name;
  if (const std::string type(TakeWord(name)); !type.empty() && plot_types_.insert(type).second) {
    interpreter_.RunInto(quiet.get(), "deftype", {"p", "spread", type});
  }
  LoadPlot(module_, MajorVersion(), interpreter_, plot,
           circuit && circuit->title ? circuit->title : "ngfault", quiet.get());
  // `meas ac` crashes on a real scale, and a rawfile cannot mix real and complex vectors.
  if (const PlotVector& scale = plot.vectors[0]; scale.type == VectorType::kFrequency) {
    interpreter_.RunInto(quiet.get(), "let", {scale.name, "=", scale.name, "+", "j(0)"});
  }
}

void NgspiceHost::SetVariable(std::string_view name, double value) {
  interpreter_.Run("set", {std::string(name), "=", fmt::format("{}", value)});
}

// ngspice hands backquotes to a shell wherever a script uses the variable. As a pattern, `?` still
// matches the name.
void NgspiceHost::SetVariable(std::string_view name, std::string_view text) {
  std::string inert(text);
  std::ranges::replace(inert, '`', '?');
  interpreter_.Run("set", {std::string(name), "=", Quote(inert)});
}

// Only ngspice's own printing reaches a libngspice host's callback.
void NgspiceHost::Echo(std::FILE* stream, std::string_view lines) {
  while (!lines.empty()) {
    std::string_view line = TakeLine(lines);
    if (line.ends_with('\n')) line.remove_suffix(1);
    interpreter_.RunInto(stream, "echo", {Quote(line)});
  }
  std::fflush(stream);
}

void NgspiceHost::Print(std::string_view lines) { Echo(interpreter_.output(), lines); }

void NgspiceHost::PrintDiagnostic(std::string_view lines) {
  std::fflush(interpreter_.output());  // Keeps the order where both go to one file.
  Echo(stderr, lines);
}

bool NgspiceHost::InterruptRequested() const { return InterruptScope::Requested(); }

}  // namespace ngfault::glue
