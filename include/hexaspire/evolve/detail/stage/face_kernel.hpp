#pragma once

#include <functional>

#include "hexaspire/penalty/coupling.hpp"

namespace hexaspire::detail {

/// A coupling compiled for one system. It is called once for a batch of points, so its type need
/// not be part of the problem's.
template <class System, int Dim>
class FaceKernel {
 public:
  using Face = FacePoint<System, Dim>;

  template <penalty::CouplingFor<System, Dim> C>
  explicit FaceKernel(const C& coupling)
      : damping_(penalty::damping_of<System, Dim>(coupling)),
        is_stock_(is_blended<C> || std::same_as<C, penalty::LaxFriedrichs> ||
                  !penalty::Callable<C, System, Dim>) {
    if (!is_finite(damping_.upwinding) || damping_.upwinding < 0) {
      throw InputError("the coupling has the upwinding ", damping_.upwinding,
                       ", which is not stable. Use a finite value of 0 or more.");
    }
    if constexpr (IsWaveWithoutRhs<System, Dim> && is_blended<C>) {
      return;
    } else if constexpr (penalty::Callable<C, System, Dim>) {
      add_ = compiled(coupling);
    } else {
      static_assert(
          !requires { &C::operator(); } && !std::is_invocable_v<C&, const Face&>,
          "A coupling's operator() must be const, take a FacePoint and return the system's "
          "fields.");
      if constexpr (!IsWaveWithoutRhs<System, Dim>)
        add_ = compiled(penalty::Blended{damping_.upwinding});
    }
  }

  const penalty::Damping& damping() const { return damping_; }

  /// Whether it is one of the library's own.
  bool is_stock() const { return is_stock_; }

  /// Whether the stage applies the upwinding itself, and must not call `add`. A `SecondOrderWave`
  /// without `rhs` does so, since it then needs just one number from across an interface.
  bool is_built_in() const { return !add_; }

  /// Adds the coupling's term to some lanes of `rate`.
  void add(const Face& face, LaneSet coupled, Batch* rate) const { add_(face, coupled, rate); }

 private:
  template <class C>
  static constexpr bool is_blended =
      std::same_as<C, penalty::Upwind> || std::same_as<C, penalty::Blended> ||
      std::same_as<C, penalty::Conservative>;

  template <class C>
  static auto compiled(const C& coupling) {
    return [coupling](const Face& face, LaneSet coupled, Batch* __restrict rate) {
      const FieldsOf<System, Batch> fields = coupling(face);
      const auto term = components<Batch>(fields);
      if (coupled == all_lanes) {
        for (std::size_t f = 0; f < term.size(); ++f) rate[f] += term[f];
      } else {
        const LaneMask mask = mask_of(coupled);
        for (std::size_t f = 0; f < term.size(); ++f) {
          rate[f] = xsimd::select(mask, rate[f] + term[f], rate[f]);
        }
      }
    };
  }

  penalty::Damping damping_;
  bool is_stock_;
  std::function<void(const Face&, LaneSet, Batch*)> add_;
};

}  // namespace hexaspire::detail
