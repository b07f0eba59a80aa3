#pragma once

// Says in the compiler's first error why a struct is not an EvolvableSystem.

#include "hexaspire/core/system_kinds.hpp"

namespace hexaspire {

namespace detail {

template <class System>
concept HasFields = requires {
  typename System::template Fields<double>;
};

template <class System, int Dim>
concept HasMutableRhs = requires(System& system, const FieldsOf<System>& u,
                                 const FieldsOf<System, Vec<double, Dim>>& d,
                                 const Point<double, Dim>& p, const CoefficientsOf<System>& c) {
  requires requires { system.rhs(u, d, p); } || requires {
    system.rhs(u, d, p, c);
  };
};

template <class System, class T, int Dim>
concept HasConstRhsOnAxes = requires(const System& system, const CoefficientsOf<System, T>& c,
                                     const FieldsOf<System, T>& u,
                                     const AxisGradient<FieldsOf<System, T>, T, Dim>& d,
                                     const Point<T, Dim>& p) {
  { call_rhs_on_axes(system, c, u, d, p) } -> std::same_as<FieldsOf<System, T>>;
};

template <class System, int Dim>
concept HasRhsOfAnyGradient = HasConstRhs<System, double, Dim, 1> ||
    HasConstRhs<System, double, Dim, 2> || HasConstRhs<System, double, Dim, 3>;

template <class System, int Dim>
constexpr void explain_rhs() {
  if constexpr (!HasConstRhs<System, double, Dim>) {
    static_assert(!HasMutableRhs<System, Dim>,
                  "The system's rhs must be a const member function that returns Fields<T>.");
    static_assert(!HasRhsOfAnyGradient<System, Dim>,
                  "The Gradient in the system's rhs has the wrong dimension. Write "
                  "Gradient<Fields, T, Dim> with the mesh's Dim, which defaults to 3.");
    static_assert(HasMutableRhs<System, Dim> || HasRhsOfAnyGradient<System, Dim>,
                  "The system needs: template <Real T> Fields<T> rhs(const Fields<T>&, const "
                  "Gradient<Fields, T, Dim>&, const Point<T, Dim>&) const, with the mesh's Dim.");
  } else {
    static_assert(HasConstRhs<System, Batch, Dim>,
                  "The system's rhs takes doubles but not SIMD batches. Make it a template over "
                  "Real T, with Fields<T>, Gradient<Fields, T, Dim> and Point<T, Dim>.");
  }
}

template <class System, int Dim>
constexpr bool explain_system() {
  static_assert(HasFields<System>,
                "The system needs a member template <class T> struct Fields, with a T for each "
                "evolved field.");
  if constexpr (HasFields<System>) {
    static_assert(FieldsHoldOnlyT<System>,
                  "The system's Fields<T> may hold only T, alone or in tensors: no plain double.");
    static_assert(CoefficientsHoldOnlyT<System>,
                  "The system's Coefficients<T> may hold only T, alone or in tensors. Change a "
                  "plain double to T, or make it a member of the system if it is constant.");
    if constexpr (IsSecondOrder<System>) {
      static_assert(!IsWave<System, Dim> || !std::is_final_v<System>,
                    "A SecondOrderWave cannot be final: the library could not check its members.");
      static_assert(IsWaveWithoutRhs<System, Dim> || HasSecondOrderRhs<System, Dim>,
                    "A system with second_order needs: template <Real T> Fields<T> rhs(const "
                    "Fields<T>&, const Gradient<Fields, T, Dim>&, const Sym<T, Dim>& dd, const "
                    "Point<T, Dim>&) const, with the mesh's Dim. dd has a Sym for each T that "
                    "second_order returns. A SecondOrderWave<Dim> needs the mesh's Dim too.");
    } else if constexpr (NamesFlux<System> && !NamesRhs<System>) {
      static_assert(HasConstFlux<System, double, Dim> && HasConstFlux<System, Batch, Dim>,
                    "The system's flux must be: template <Real T> FluxTensor<Fields, T, Dim> "
                    "flux(const Fields<T>&, const Point<T, Dim>&) const, with the mesh's Dim.");
    } else {
      explain_rhs<System, Dim>();
    }
    static_assert(HasConstMaxSpeed<System, Dim>,
                  "The system needs: double max_speed(const Fields<double>&, const Vec<double, "
                  "Dim>& normal, const Point<double, Dim>&) const, with the mesh's Dim.");
  }
  return true;
}

/// An optional member of the wrong form would otherwise be ignored.
template <class System, int Dim>
constexpr void check_optional_members() {
  static_assert(!NamesCorrection<System> || HasCorrection<System>,
                "The system's corrected_fields must be: template <Real T> Fields<T> "
                "corrected_fields(const Fields<T>&) const.");
  static_assert(
      !NamesUpwinding<System> || UsesHessian<System, Dim>,
      "Only a second-order system with an rhs can have upwind_along. The coupling upwinds "
      "the others, and a conservation law can take an upwind pair.");
  static_assert(!NamesUpwinding<System> || HasUpwinding<System, Dim>,
                "The system's upwind_along must be: template <Real T> Vec<T, Dim> "
                "upwind_along(const Fields<T>&, const Point<T, Dim>&) const.");
  if constexpr (ConservationLaw<System, Dim>) {
    static_assert(!std::is_final_v<System>,
                  "A conservation law cannot be final: the library could not check its members.");
    static_assert(!NamesRhs<System>,
                  "The system has a flux, and an rhs that cannot be called. Correct the rhs, or "
                  "write the terms beside the flux as source(u, point).");
    static_assert(!NamesSource<System> || HasLawSource<System, Dim>,
                  "The law's source must be: template <Real T> Fields<T> source(const Fields<T>&, "
                  "const Point<T, Dim>&) const.");
    static_assert(
        !NamesTwoPointFlux<System> || HasTwoPointFlux<System, Dim>,
        "The law's two_point_flux must be: template <Real T> FluxTensor<Fields, T, Dim> "
        "two_point_flux(const Fields<T>&, const Fields<T>&, const Point<T, Dim>&) const.");
    static_assert(
        !NamesSplitFlux<System> || (HasSplitFlux<System, Dim> && HasSplitFlux<System, Dim, double>),
        "The law's split_flux must be: template <Real T> Fields<T> split_flux(const "
        "Fields<T>&, const Vec<T, Dim>& normal, const Point<T, Dim>&) const.");
  } else if constexpr (IsWaveWithoutRhs<System, Dim>) {
    static_assert(!NamesSource<System> || HasWaveSource<System, Dim>,
                  "The wave's source must be: template <Real T> Fields<T> source(const Fields<T>&, "
                  "const Vec<T, Dim>& d_psi, const Point<T, Dim>&) const. For a complex field, "
                  "d_psi is a Complex<Vec<T, Dim>>.");
  } else if constexpr (IsWave<System, Dim>) {
    static_assert(!NamesSource<System>,
                  "A SecondOrderWave has either a source or an rhs. Move the source into the rhs.");
  } else if constexpr (HasOwnRhsOnAxes<System>) {
    static_assert(
        HasConstRhsOnAxes<System, double, Dim> && HasConstRhsOnAxes<System, Batch, Dim>,
        "The system's rhs_on_axes must be: template <Real T> Fields<T> rhs_on_axes(const "
        "Fields<T>&, const AxisGradient<Fields<T>, T, Dim>&, const Point<T, Dim>&) const, with the "
        "mesh's Dim.");
  }
}

}  // namespace detail

/// EvolvableSystem, but a struct that fails it stops the compiler with the cause in plain words.
template <class System, int Dim>
concept CheckedSystem = EvolvableSystem<System, Dim> ||
    (detail::explain_system<System, Dim>() && EvolvableSystem<System, Dim>);

}  // namespace hexaspire
