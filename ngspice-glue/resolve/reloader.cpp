#include "ngspice-glue/resolve/reloader.h"

#include <algorithm>
#include <cmath>

#include "ngspice-glue/resolve/knob_lookup.h"

namespace ngfault::glue {
namespace {

bool Close(Complex a, Complex b, double floor) {
  constexpr double kRelative = 1e-6;
  return !(std::abs(a - b) > kRelative * std::max(std::abs(a), std::abs(b)) + floor);
}

bool SameDevice(const Device& a, const Device& b) {
  const auto same_entry = [](const StampEntry& x, const StampEntry& y) {
    return Close(x.g, y.g, 1e-15) && Close(x.c, y.c, 1e-21);
  };
  const auto same_drive = [](const Drive& x, const Drive& y) { return Close(x.value, y.value, 0); };
  const auto same_samples = [](const SampledEntry& x, const SampledEntry& y) {
    return std::ranges::equal(x.values, y.values,
                              [](Complex u, Complex v) { return Close(u, v, 1e-15); });
  };
  return a.name == b.name && std::ranges::equal(a.stamp, b.stamp, same_entry) &&
         std::ranges::equal(a.drives, b.drives, same_drive) &&
         std::ranges::equal(a.sampled_stamp, b.sampled_stamp, same_samples);
}

}  // namespace

std::optional<Circuit> TrySolving(CircuitSolver& solver, const BiasRun::Adjust& adjust) {
  const double frequency = 1e3;  // For the stamps that are sampled.
  try {
    return solver.Linearize({&frequency, 1}, adjust);
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool SameSolution(const Circuit& a, const Circuit& b) {
  return std::ranges::equal(a.operating_point, b.operating_point,
                            [](double x, double y) { return Close(x, y, 1e-9); }) &&
         std::ranges::equal(a.devices, b.devices, SameDevice);
}

Reloader::Reloader(CircuitSolver& solver, bool untouched)
    : solver_(solver),
      deck_(solver.circuit().layout(), RequireCircuit(solver.circuit().layout())),
      shunt_conductance_(solver.circuit().ShuntConductance()),
      users_task_(solver.bias().task()) {
  const std::optional<Circuit> users = TrySolving(solver);  // Which also fills in the defaults.
  alterations_ = ReadSettings();

  Parse(1);
  decks_task_ = solver.bias().CircuitsTask();
  std::optional<Circuit> fresh = TrySolving(solver);
  for (const auto& [key, value] : ReadSettings()) {
    const auto altered = alterations_.find(key);
    if (altered != alterations_.end() && altered->second == value) alterations_.erase(altered);
  }
  if (!untouched || !users) return;
  if (!alterations_.empty()) {
    Reload(PinSplits(solver.outline()));
    fresh = TrySolving(solver);
  }
  if (!fresh || !SameSolution(*users, *fresh)) {
    throw Error(
        "this needs the deck parsed again, which would lose a change made since it was loaded; "
        "put that change into the deck, or use `reset`");
  }
}

void Reloader::Parse(int seed) {
  const Interpreter& interpreter = solver_.interpreter();
  const Layout& layout = solver_.circuit().layout();
  solver_.link().ClearLog();
  interpreter.Run("setseed", {std::to_string(seed)});
  interpreter.Run("reset");
  const abi::LoadedCircuit* loaded = *layout.current_circuit;
  if (!loaded || !loaded->ckt) {
    throw Error("ngspice rejects the changed deck" + QuoteComplaints(solver_.link().TakeLog()));
  }
  solver_.circuit().SetShuntConductance(shunt_conductance_);
}

void Reloader::Reload(const PinSplits& splits) {
  splits.Load(solver_.circuit().layout(), deck_, [&] { Parse(1); });
  RestoreAlterations();
  // A .param may set the temperatures.
  const abi::Task now = solver_.bias().CircuitsTask();
  for (const auto field : {&abi::Task::temperature, &abi::Task::nominal_temperature}) {
    solver_.bias().task().*field =
        now.*field != decks_task_.*field ? now.*field : users_task_.*field;
  }
}

bool Reloader::DrawsRandomValues() {
  if (alterations_.empty()) return false;
  const auto draw = [&](int seed) {
    Parse(seed);
    (void)TrySolving(solver_);
    return ReadSettings();
  };
  return draw(1) != draw(2);
}

void Reloader::RestoreAlterations() {
  if (alterations_.empty()) return;
  const LiveCircuit circuit = solver_.circuit();
  const KnobLookup lookup(circuit);
  for (auto next = alterations_.begin(); next != alterations_.end();) {
    const Key& first = next->first;
    next = std::find_if(next, alterations_.end(), [&](const auto& each) {
      return each.first.of_model != first.of_model || each.first.owner != first.owner;
    });
    const auto& owners = first.of_model ? lookup.models() : lookup.instances();
    const auto owner = owners.find(first.owner);
    if (owner == owners.end()) continue;
    // In ngspice's order, where a main value comes before what follows it.
    for (const Knob& knob : first.of_model ? Knob::OfModel(circuit, owner->second)
                                           : Knob::OfInstance(circuit, owner->second)) {
      const auto altered = alterations_.find({first.of_model, first.owner, knob.keyword()});
      if (altered != alterations_.end() && knob.Read() != altered->second) {
        knob.Restore(altered->second);
      }
    }
  }
}

Reloader::Settings Reloader::ReadSettings() const {
  const LiveCircuit circuit = solver_.circuit();
  const KnobLookup lookup(circuit);
  Settings settings;
  const auto read = [&](const std::string& owner, const std::vector<Knob>& knobs) {
    for (const Knob& knob : knobs) {
      const double value = knob.Read();
      if (!std::isnan(value)) settings[{knob.of_model(), owner, knob.keyword()}] = value;
    }
  };
  for (const auto& [name, each] : lookup.instances()) read(name, Knob::OfInstance(circuit, each));
  for (const auto& [name, each] : lookup.models()) read(name, Knob::OfModel(circuit, each));
  return settings;
}

}  // namespace ngfault::glue
