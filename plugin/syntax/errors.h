#pragma once

#include <utility>

#include "ngspice-glue/host.h"

namespace ngfault::plugin {

// Runs `work`, and lays any Error at the door of `card` rather than of the running analysis.
template <class Work>
decltype(auto) Blaming(const glue::Card& card, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    throw glue::CardError(card, error.what());
  }
}

}  // namespace ngfault::plugin
