// Sends ngspice's calls of a function of the C library elsewhere, for one scope.
#pragma once

#include <string_view>

#include "ngspice-glue/attach/module.h"

namespace ngfault::glue {

class Redirection {
 public:
  template <class Function>
  Redirection(const Module& module, std::string_view symbol, Function* replacement)
      : module_(module),
        symbol_(symbol),
        previous_(module.Import(symbol)),
        is_made_(module.Redirect(symbol, replacement)) {}
  Redirection(const Redirection&) = delete;
  Redirection& operator=(const Redirection&) = delete;
  ~Redirection() {
    if (is_made_) module_.Redirect(symbol_, previous_);
  }

  // False if ngspice makes no such calls.
  [[nodiscard]] bool is_made() const { return is_made_; }

 private:
  const Module& module_;
  std::string_view symbol_;
  void* previous_;
  bool is_made_;
};

}  // namespace ngfault::glue
