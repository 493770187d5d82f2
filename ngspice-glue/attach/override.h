// Changes a variable of ngspice, such as a slot of one of its tables of functions, for one scope.
#pragma once

#include <type_traits>
#include <utility>

namespace ngfault::glue {

template <class T>
class Override {
 public:
  Override(T& slot, std::type_identity_t<T> value)
      : slot_(slot), previous_(std::exchange(slot, value)) {}
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;
  ~Override() { slot_ = previous_; }

 private:
  T& slot_;
  T previous_;
};

}  // namespace ngfault::glue
