// Commands that show what the glue hands to a plugin, for the pytest files beside this one.

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "ngspice-glue/commands/ngspice_host.h"
#include "ngspice-glue/host.h"

namespace ngfault::glue {
namespace {

using nlohmann::json;

json ToJson(Complex value) { return {value.real(), value.imag()}; }

json ToJson(const std::vector<Complex>& values) {
  json list = json::array();
  for (const Complex value : values) list.push_back(ToJson(value));
  return list;
}

json ToJson(const Card& card) {
  return {{"name", card.name},
          {"arguments", card.arguments},
          {"scope", card.scope},
          {"file", card.file},
          {"line", card.line}};
}

json ToJson(const Device& device) {
  static constexpr const char* kKinds[] = {"r", "c", "l", "k", "e", "f", "g",     "h",
                                           "v", "i", "d", "q", "j", "m", "vdmos", "other"};
  json out = {{"name", device.name},     {"kind", kKinds[static_cast<int>(device.kind)]},
              {"linear", device.linear}, {"terminals", device.terminals},
              {"branch", device.branch}, {"sensed", device.sensed},
              {"value", device.value},   {"ac_scale", device.ac_scale},
              {"stamp", json::array()},  {"sampled", json::array()},
              {"drives", json::array()}};
  for (const auto& e : device.stamp) out["stamp"].push_back({e.row, e.column, e.g, e.c});
  for (const auto& e : device.sampled_stamp) {
    out["sampled"].push_back({e.row, e.column, ToJson(e.values)});
  }
  for (const auto& drive : device.drives) out["drives"].push_back({drive.row, ToJson(drive.value)});
  return out;
}

// A declaration. It is malformed if it holds the word "malformed".
void Note(Host&, const Card& card) {
  if (card.arguments.find("malformed") != card.arguments.npos) throw Error("this is malformed");
}

// Prints itself and the declarations. One that says "unknown" fails only here, as a part's name.
void Cards(Host& host, const Card& card) {
  json declarations = json::array();
  for (const Card& each : host.Declarations()) {
    if (each.arguments == "unknown") throw CardError(each, "no such part");
    declarations.push_back(ToJson(each));
  }
  host.Print("cards: " + json{{"card", ToJson(card)}, {"declarations", declarations}}.dump());
  host.SetVariable("latest", card.arguments);
  host.SetVariable("share", 0.375);
}

// FILE FREQUENCY...
void Capture(Host& host, const Card& card) {
  std::istringstream words(card.arguments);
  std::string file;
  words >> file;
  const Circuit circuit = host.Capture(
      std::vector(std::istream_iterator<double>(words), std::istream_iterator<double>()));
  json out = {{"title", circuit.title},
              {"version", host.MajorVersion()},
              {"frequencies", circuit.frequencies},
              {"operating_point", circuit.operating_point},
              {"reference_index", circuit.reference.frequency_index},
              {"reference", ToJson(circuit.reference.x)}};
  for (const auto& each : circuit.unknowns) out["unknowns"].push_back({each.name, each.is_voltage});
  for (const Device& device : circuit.devices) out["devices"].push_back(ToJson(device));
  std::ofstream(file) << out.dump(-1, ' ', false, json::error_handler_t::replace);
}

// VECTORS POINTS. Vector k holds k + point / 3.
void Publish(Host& host, const Card& card) {
  int vectors = 0;
  int points = 0;
  std::istringstream(card.arguments) >> vectors >> points;
  Plot plot{"trial results", {{"frequency", VectorType::kFrequency, {}}}};
  for (int k = 1; k <= vectors; ++k) {
    plot.vectors.push_back({fmt::format("y{}", k), VectorType::kVoltage, {}});
  }
  for (int k = 0; k <= vectors; ++k) {
    for (int i = 0; i < points; ++i) plot.vectors[k].values.push_back(k + i / 3.0);
  }
  host.Publish(plot);
}

// PART VALUE... Alters and solves again and again in one child; prints the DC voltage of "out".
void Resolve(Host& host, const Card& card) {
  auto& ngspice = dynamic_cast<NgspiceHost&>(host);
  ChildProcess child = ngspice.Fork([&](CircuitSolver& solver, const ChildLink& link) {
    std::istringstream words(card.arguments);
    std::string part;
    words >> part;
    for (std::string value; words >> value;) {
      solver.interpreter().Run("alter", {part, "=", value});
      try {
        const Circuit circuit = solver.Solve({}).circuit;
        const auto out = std::ranges::find(circuit.unknowns, "out", &UnknownInfo::name);
        link.Send(fmt::format("{}", circuit.operating_point.at(out - circuit.unknowns.begin())));
      } catch (const Error&) {
        link.Send("failed");
      }
    }
  });
  while (const auto text = child.Receive(ngspice.wait_options())) host.Print("solved: " + *text);
}

// crash | quit | hang: what ngspice may do in a child. A hanging child tells its process ID.
void Misbehave(Host& host, const Card& card) {
  auto& ngspice = dynamic_cast<NgspiceHost&>(host);
  ChildProcess child = ngspice.Fork([&](CircuitSolver& solver, const ChildLink& link) {
    if (card.arguments == "crash") std::raise(SIGSEGV);
    if (card.arguments == "quit") solver.interpreter().Run("quit");
    link.Send(std::to_string(getpid()));
    for (;;) pause();
  });
  while (const auto text = child.Receive(ngspice.wait_options())) host.Print("child: " + *text);
}

}  // namespace

std::vector<Command> PluginCommands() {
  using enum Command::Kind;
  return {{"note", "TEXT : Declares 100% of %s.", kDeclaration, Note},
          {"cards", ": Prints the declarations.", kAnalysis, Cards},
          {"capture", "FILE FREQUENCY... : Writes the circuit.", kAnalysis, Capture},
          {"publish", "VECTORS POINTS : Makes a plot.", kAnalysis, Publish},
          {"resolve", "PART VALUE... : Solves for each value.", kAnalysis, Resolve},
          {"misbehave", "crash|quit|hang : Loses a child.", kAnalysis, Misbehave},
          {"say", "TEXT : Prints it.", kAnalysis,
           [](Host& host, const Card& card) { host.Print(card.arguments); }},
          {"fail", "TEXT : Fails with it.", kAnalysis,
           [](Host&, const Card& card) { throw Error(card.arguments); }}};
}

}  // namespace ngfault::glue
