#pragma once

// Finds a part of a user's struct by its type.

#include <concepts>
#include <tuple>
#include <type_traits>

namespace hexaspire::relativity::detail {

struct AnyMember {
  template <class Member>
  operator Member() const;
};

/// References to the members of an aggregate, if it has at most six.
template <class Struct>
auto members_of(const Struct& whole) {
  using A = AnyMember;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
  // NOLINTBEGIN(*-macro-parentheses)
#define HEXASPIRE_MEMBERS(...)       \
  const auto& [__VA_ARGS__] = whole; \
  return std::tie(__VA_ARGS__)
  // NOLINTEND(*-macro-parentheses)
  if constexpr (
      !std::is_aggregate_v<Struct> || !requires { Struct{A{}}; } ||
      requires { Struct{A{}, A{}, A{}, A{}, A{}, A{}, A{}}; }) {
    return std::tuple{};
  } else if constexpr (requires { Struct{A{}, A{}, A{}, A{}, A{}, A{}}; }) {
    HEXASPIRE_MEMBERS(a, b, c, d, e, f);
  } else if constexpr (requires { Struct{A{}, A{}, A{}, A{}, A{}}; }) {
    HEXASPIRE_MEMBERS(a, b, c, d, e);
  } else if constexpr (requires { Struct{A{}, A{}, A{}, A{}}; }) {
    HEXASPIRE_MEMBERS(a, b, c, d);
  } else if constexpr (requires { Struct{A{}, A{}, A{}}; }) {
    HEXASPIRE_MEMBERS(a, b, c);
  } else if constexpr (requires { Struct{A{}, A{}}; }) {
    HEXASPIRE_MEMBERS(a, b);
  } else {
    HEXASPIRE_MEMBERS(a);
  }
#undef HEXASPIRE_MEMBERS
#pragma GCC diagnostic pop
}

/// What `Take` takes of the struct itself, of its member `gravity`, or of the first member that it
/// accepts. The result is a pointer, and has the type nullptr_t if there is no such part.
template <class Take, std::size_t n = 0, class Struct>
auto part_of(const Struct& whole) {
  if constexpr (std::is_invocable_v<Take, const Struct&>) {
    return Take{}(whole);
  } else if constexpr (requires { Take{}(whole.gravity); }) {
    return Take{}(whole.gravity);
  } else if constexpr (n == std::tuple_size_v<decltype(members_of(whole))>) {
    return nullptr;
  } else if constexpr (requires { Take{}(std::get<n>(members_of(whole))); }) {
    return Take{}(std::get<n>(members_of(whole)));
  } else {
    return part_of<Take, n + 1>(whole);
  }
}

/// Takes a Wanted, or what derives from it.
template <class Wanted>
struct Exactly {
  const Wanted* operator()(const std::derived_from<Wanted> auto& part) const { return &part; }
};

}  // namespace hexaspire::relativity::detail
