#pragma once

#include "hexaspire/core/system_kinds.hpp"

// With AVX-512, xsimd may let a comparison of batches convert to bool, and a branch on one
// would then send all lanes the same way. There, pointwise code is also compiled for narrow
// batches, which refuse that.

namespace hexaspire::detail {

template <class System, int Dim, class T>
void call_on_narrow_batches(const System& system, const CoefficientsOf<System, T>& c,
                            const FieldsOf<System, T>& u, const FieldsOf<System, Vec<T, Dim>>& d,
                            const SecondOrderOf<System, Vec<T, Dim>>& slope,
                            const SecondOrderOf<System, Sym<T, Dim>>& dd, const Point<T, Dim>& p) {
  const auto try_call = [&](const auto& call, const auto&... arguments) {
    if constexpr (std::is_invocable_v<decltype(call), decltype(arguments)...>) call(arguments...);
  };
#define HEXASPIRE_CALL(name)                                        \
  [&](const auto&... a) -> decltype(call_##name(system, c, a...)) { \
    return call_##name(system, c, a...);                            \
  }
  if constexpr (SecondOrderSystem<System, Dim>) {
    try_call(HEXASPIRE_CALL(rhs), u, d, dd, p);
    try_call(HEXASPIRE_CALL(source), u, slope, p);
  } else if constexpr (ConservationLaw<System, Dim>) {
    try_call(HEXASPIRE_CALL(flux), u, p);
    try_call(HEXASPIRE_CALL(source), u, p);
    try_call(HEXASPIRE_CALL(two_point_flux), u, u, p);
    try_call(HEXASPIRE_CALL(split_flux), u, p.x, p);
  } else {
    try_call(HEXASPIRE_CALL(rhs), u, d, p);
  }
  try_call(HEXASPIRE_CALL(incoming), u, u, p.x, p);
  try_call(HEXASPIRE_CALL(corrected_fields), u);
  try_call(HEXASPIRE_CALL(upwind_along), u, p);
#undef HEXASPIRE_CALL
}

/// Fails to compile if the system branches on a batch. It leaves no code behind.
template <class System, int Dim>
void refuse_branches() {
#if XSIMD_WITH_AVX512F
  if constexpr (std::is_constructible_v<bool, Batch::batch_bool_type>) {
    [[maybe_unused]] const auto compiled =
        &call_on_narrow_batches<System, Dim, xsimd::batch<double, xsimd::sse2>>;
  }
#endif
}

}  // namespace hexaspire::detail
