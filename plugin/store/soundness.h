// Whether what a file holds fits together, so that the reports can follow its indices.
#pragma once

#include "plugin/store/records.h"

namespace ngfault::plugin {

// All but its faults' results.
[[nodiscard]] bool IsSound(const Shard& shard);

// Whether the reports can take `finished` for a result of this campaign.
[[nodiscard]] bool Fits(const FinishedFault& finished, const Circuit& circuit,
                        const Campaign& campaign);

}  // namespace ngfault::plugin
