#pragma once

#include <any>
#include <functional>
#include <string>
#include <vector>

#include "hexaspire/penalty/characteristics.hpp"
#include "hexaspire/penalty/wave_point.hpp"

namespace hexaspire {

/// What a boundary condition sees of one point of its boundary.
template <class System, int Dim = 3>
struct BoundaryPoint {
  const System& system;
  Point<double, Dim> point;
  Vec<double, Dim> normal;  ///< outward, of Euclidean length 1
  double strength;          ///< 1/(h w₀)
  FieldsOf<System> u;
  FaceGradientOf<System, double, Dim> d;
  FieldsOf<System> rate;  ///< ∂_t u so far
  CoefficientsOf<System> coefficients;

  /// The upwind penalty that drives the incoming fields to those of `exterior`. A conservation law
  /// takes them from its `split_flux` if it has one, and else at the mean of u and `exterior`.
  FieldsOf<System> penalty(const FieldsOf<System>& exterior) const {
    static_assert(!SecondOrderSystem<System, Dim>,
                  "This condition needs characteristic fields. For a second-order system, use "
                  "boundary::Dirichlet, boundary::Neumann or boundary::Outgoing.");
    const auto difference = [&](const FieldsOf<System>& a, const FieldsOf<System>& b) {
      return detail::each_of<double>([&](double x, double y) { return strength * (x - y); }, a, b);
    };
    if constexpr (!ConservationLaw<System, Dim>) {
      return detail::incoming_part(system, coefficients, u, difference(exterior, u), normal, point);
    } else if constexpr (detail::HasSplitFlux<System, Dim, double>) {
      return difference(detail::call_split_flux(system, coefficients, exterior, -normal, point),
                        detail::call_split_flux(system, coefficients, u, -normal, point));
    } else {
      return detail::incoming_part(system, coefficients, detail::mean_of<double>(u, exterior),
                                   difference(exterior, u), normal, point);
    }
  }

  /// For a conservation law: the term that makes `wanted` the flux out through the boundary.
  FieldsOf<System> impose_flux(const FieldsOf<System>& wanted) const {
    const auto own =
        detail::flux_along<System>(normal, detail::call_flux(system, coefficients, u, point));
    return detail::each_of<double>([&](double a, double b) { return strength * (a - b); }, own,
                                   wanted);
  }
};

namespace boundary {

/// A condition c(at) returns what is added to ∂_t u at a point of its boundary.
template <class C, class System, int Dim>
concept Condition = std::is_invocable_r_v < FieldsOf<System>,
const C&, const BoundaryPoint<System, Dim>& > ;

/// Or it has a `stored(x)`, which is evaluated once for each point, and is called as c(at, stored).
template <class C, class System, int Dim>
concept StoringCondition = requires(const C& c, const BoundaryPoint<System, Dim>& at) {
  { c(at, c.stored(at.point.x)) } -> std::convertible_to<FieldsOf<System>>;
};

/// No condition, for a boundary where nothing comes in. `check_outflow` makes sure of that.
struct Outflow {};

/// Maximally dissipative with no data: the incoming fields are zero.
struct NoIncoming {
  auto operator()(const auto& at) const { return at.penalty({}); }
};

/// Maximally dissipative: the incoming fields are those of data(x, t).
/// Data that change with time lower the order of a Runge-Kutta method at a fixed Courant number,
/// to 2.5 for `rk::Classic4`. The manual's page on integrators gives the remedies.
template <class Data>
struct Inflow {
  Data data;
  auto operator()(const auto& at) const { return at.penalty(data(at.point.x, at.point.t)); }
};
template <class Data>
Inflow(Data) -> Inflow<Data>;

/// Maximally dissipative: the incoming fields are those of stored(x), which is evaluated once.
template <class Data>
struct Frozen {
  Data stored;
  auto operator()(const auto& at, const auto& exterior) const { return at.penalty(exterior); }
};
template <class Data>
Frozen(Data) -> Frozen<Data>;

}  // namespace boundary

/// The condition on one named boundary of a mesh.
template <class System, int Dim = 3>
struct Boundary {
  std::string name;
  /// Empty for outflow.
  std::function<FieldsOf<System>(const BoundaryPoint<System, Dim>&, const std::any&)> condition;
  std::function<std::any(const Vec<double, Dim>&)> stored;
  /// For a second-order system: the values on the boundary, if the condition has such a member.
  std::function<SecondOrderOf<System>(const System&, const Point<double, Dim>&)> prescribed;

  /// For a mirror: replaces the fields, and their gradient if there is one, by their images.
  std::function<void(const Vec<double, Dim>& normal, FieldsOf<System>&,
                     FieldsOf<System, Vec<double, Dim>>*)>
      reflect;

  Boundary(std::string boundary_name, boundary::Outflow) : name(std::move(boundary_name)) {}

  template <boundary::Condition<System, Dim> C>
  Boundary(std::string boundary_name, const C& c)
      : name(std::move(boundary_name)),
        condition([c](const BoundaryPoint<System, Dim>& at, const std::any&) { return c(at); }) {
    take_prescribed(c);
  }

  template <boundary::StoringCondition<System, Dim> C>
  Boundary(std::string boundary_name, const C& c)
      : name(std::move(boundary_name)),
        condition([c](const BoundaryPoint<System, Dim>& at, const std::any& value) {
          return c(at, std::any_cast<const decltype(c.stored(at.point.x))&>(value));
        }),
        stored([c](const Vec<double, Dim>& x) { return std::any(c.stored(x)); }) {
    take_prescribed(c);
  }

 private:
  template <class C>
  void take_prescribed(const C& c) {
    if constexpr (detail::UsesHessian<System, Dim> && requires { requires C::is_mirror; }) {
      reflect = [](const Vec<double, Dim>& normal, auto& u, auto* d) {
        u = C::image(normal, u);
        if (d != nullptr) *d = C::image(normal, *d);
      };
    }
    if constexpr (requires(const System& s, const Point<double, Dim>& p) { c.prescribed(s, p); }) {
      prescribed = [c](const System& s, const Point<double, Dim>& p) { return c.prescribed(s, p); };
    }
  }
};

/// Written as {{"inner", boundary::Outflow{}}, {"outer", boundary::NoIncoming{}}}.
template <class System, int Dim = 3>
using Boundaries = std::vector<Boundary<System, Dim>>;

}  // namespace hexaspire
