#pragma once

#include <optional>
#include <vector>

#include "algorithms/diagnosis/diagnosis.h"
#include "algorithms/diagnosis/hypothesis.h"

namespace ngfault {

// The offered probe that tells most pairs of these fits apart. Unset if none tells any.
[[nodiscard]] std::optional<NextMeasurement> ChooseNext(
    const DiagnosisRequest& request, const std::vector<const HypothesisFit*>& fits);

}  // namespace ngfault
