// Reads what was measured on a unit: a table as people save it, an ngspice rawfile, or the output
// of `wrdata`. The content decides which. What is ambiguous is an Error, never a guess.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ngfault::plugin {

struct Reading {
  std::string output;           // "v(out)", in lower case.
  double frequency = 0;         // In hertz; 0 is DC.
  double magnitude = 0;         // Signed at DC.
  std::optional<double> phase;  // In degrees; none at DC.
  std::string source;           // The one AC source that was driven, or empty.
  int line = 0;                 // 0 in a binary file.
};

// What a file may leave unsaid: the options `outputs=`, `op` and `decimal=`.
struct MeasurementHints {
  std::vector<std::string> outputs;  // Names for the columns of a wrdata file without a header.
  bool is_dc = false;                // Such a file holds an operating point.
  std::optional<char> decimal_mark;
};

// At least one reading, all finite, in the file's order. Throws Error "line N: cause".
[[nodiscard]] std::vector<Reading> ParseMeasurementFile(std::string_view bytes,
                                                        const MeasurementHints& hints);

// The same for a file, whose path starts each error. Refuses directories, devices and huge files.
[[nodiscard]] std::vector<Reading> ReadMeasurementFile(const std::string& path,
                                                       const MeasurementHints& hints);

}  // namespace ngfault::plugin
