#include "ngspice-glue/commands/rawfile.h"

#include <fmt/format.h>

#include <cmath>
#include <cstring>
#include <memory>

#include "ngspice-glue/attach/files.h"
#include "ngspice-glue/attach/layout.h"
#include "ngspice-glue/cards/text.h"

namespace ngfault::glue {
namespace {

constexpr std::size_t kLongestName = 400;  // ngspice reads the header in lines of 512 bytes.

std::string_view TypeName(VectorType type) {
  switch (type) {
    case VectorType::kFrequency:
      return "frequency";
    case VectorType::kVoltage:
      return "voltage";
    case VectorType::kCurrent:
      return "current";
    case VectorType::kDegrees:
      return "phase";
    case VectorType::kPlain:
      break;
  }
  return "notype";
}

// `plot` draws ngspice's own decade and octave sweeps on a logarithmic axis.
bool WantsLogAxis(const PlotVector& scale) {
  const std::vector<double>& f = scale.values;
  return scale.type == VectorType::kFrequency && f.size() > 2 && f[0] > 0 &&
         std::abs(f[2] - 2 * f[1] + f[0]) > 1e-9 * f[2];
}

std::string_view HeaderText(std::string_view text) {
  return text.substr(0, std::min(text.find_first_of("\r\n"), kLongestName));
}

std::string FormatHeader(const Plot& plot, std::string_view title) {
  if (plot.vectors.empty() || plot.vectors[0].values.empty()) throw Error("the plot is empty");
  const std::size_t points = plot.vectors[0].values.size();
  std::string file = fmt::format(
      "Title: {}\nPlotname: {}\nFlags: real\nNo. Variables: {}\nNo. Points: {}\nVariables:\n",
      HeaderText(title), HeaderText(plot.name), plot.vectors.size(), points);
  for (std::size_t i = 0; i < plot.vectors.size(); ++i) {
    const PlotVector& vector = plot.vectors[i];
    if (vector.name.empty() || vector.name.size() > kLongestName ||
        vector.name.find_first_of(kBlanks) != vector.name.npos) {
      throw Error(fmt::format("'{}' cannot be the name of a vector", vector.name));
    }
    if (vector.values.size() != points) throw Error("the vectors of a plot differ in length");
    file += fmt::format("\t{}\t{}\t{}{}\n", i, vector.name, TypeName(vector.type),
                        i == 0 && WantsLogAxis(vector) ? " grid=3" : "");
  }
  return file + "Binary:\n";
}

// The value that a rawfile would hold next. ngspice passes fread no context.
struct {
  const PlotVector* begin = nullptr;
  const PlotVector* end = nullptr;
  const PlotVector* vector = nullptr;
  std::size_t point = 0;
} next;

std::size_t ReadNextValue(void* buffer, std::size_t size, std::size_t count, std::FILE*) {
  if (size * count != sizeof(double) || next.point == next.vector->values.size()) return 0;
  std::memcpy(buffer, &next.vector->values[next.point], sizeof(double));
  if (++next.vector == next.end) {
    next.vector = next.begin;
    ++next.point;
  }
  return count;
}

}  // namespace

void LoadPlot(const Module& module, const Interpreter& interpreter, const Plot& plot,
              std::string_view title, std::FILE* messages) {
  const Descriptor file = MemoryFile(FormatHeader(plot, title));
  const PlotVector* const first = plot.vectors.data();
  next = {first, first + plot.vectors.size(), first, 0};
  if (!module.Redirect("fread", ReadNextValue)) throw LayoutError("it does not import fread");
  const auto restore = [](const Module* ngspice) { ngspice->Redirect("fread", std::fread); };
  const std::unique_ptr<const Module, decltype(restore)> guard(&module, restore);
  interpreter.RunInto(messages, "load", {file.Path()});
  if (next.point != first->values.size()) throw Error("ngspice did not load the plot");
}

}  // namespace ngfault::glue
