#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "ngspice-glue/host.h"

namespace ngfault::plugin {

// For what the card syntax provides for, but this version cannot do.
class NotAvailable : public Error {
 public:
  explicit NotAvailable(std::string_view what, std::string_view advice = {})
      : Error(std::string(what) + " is not available in this version" +
              (advice.empty() ? "" : "; " + std::string(advice))) {}
};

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
