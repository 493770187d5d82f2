// The three formats of measurement files. All but a binary rawfile come as DecodeText leaves them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "plugin/measurements/measurement_file.h"

namespace ngfault::plugin::measurements {

[[nodiscard]] bool IsRawfile(std::string_view bytes);
[[nodiscard]] std::vector<Reading> ParseRawfile(std::string_view bytes);

[[nodiscard]] bool IsWrdata(std::string_view text);
[[nodiscard]] std::vector<Reading> ParseWrdata(std::string_view text,
                                               const MeasurementHints& hints);

// Nothing if no line is a table's header.
[[nodiscard]] std::optional<std::vector<Reading>> ParseTable(std::string_view text,
                                                             std::optional<char> decimal_mark);

// Throws Error with what the likeliest line lacks to be a table's header.
[[noreturn]] void FailForLackOfHeader(std::string_view text);

}  // namespace ngfault::plugin::measurements
