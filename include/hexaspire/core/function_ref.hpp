#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

#include "hexaspire/core/standard.hpp"

namespace hexaspire {

/// Only the specialisation for a function signature is defined.
template <class Signature>
class FunctionRef;

/// A borrowed callable, for parameters: it must not outlive what it refers to.
template <class Result, class... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <std::invocable<Args...> F>
  FunctionRef(const F& function)
      : object_(std::addressof(function)), call_([](const void* object, Args... args) -> Result {
          return (*static_cast<const F*>(object))(std::forward<Args>(args)...);
        }) {}

  Result operator()(Args... args) const { return call_(object_, std::forward<Args>(args)...); }

 private:
  const void* object_;
  Result (*call_)(const void*, Args...);
};

}  // namespace hexaspire
