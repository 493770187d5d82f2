#include "ngspice-glue/commands/rawfile.h"

#include <fmt/format.h>

#include <cmath>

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

}  // namespace

std::string FormatRawfile(const Plot& plot, std::string_view title) {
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
  file += "Binary:\n";
  file.reserve(file.size() + points * plot.vectors.size() * sizeof(double));
  for (std::size_t point = 0; point < points; ++point) {
    for (const PlotVector& vector : plot.vectors) {
      file.append(reinterpret_cast<const char*>(&vector.values[point]), sizeof(double));
    }
  }
  return file;
}

}  // namespace ngfault::glue
