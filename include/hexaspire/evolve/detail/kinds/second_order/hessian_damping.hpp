#pragma once

#include "hexaspire/evolve/detail/kinds/second_order/coupled_derivatives.hpp"
#include "hexaspire/evolve/detail/kinds/second_order/field_roles.hpp"

namespace hexaspire::detail {

/// The one compiled copy of a second-order system's `rhs`.
template <class System, int Dim>
[[gnu::noinline]] FieldsOf<System, Batch> second_order_rhs(
    const System& system, const CoefficientsOf<System, Batch>& c, const FieldsOf<System, Batch>& u,
    const FieldsOf<System, Vec<Batch, Dim>>& d, const SecondOrderOf<System, Sym<Batch, Dim>>& dd,
    const Point<Batch, Dim>& point) {
  return call_rhs(system, c, u, d, dd, point);
}

/// Asks the system's `rhs` what each rate depends on, at one place in the mesh.
template <class System, int Dim>
std::vector<Role> roles_of(const Scheme<System, Dim>& scheme, std::span<const int> picked) {
  constexpr int fields = field_count<System>;
  const System& system = scheme.system;
  std::vector<Role> roles(fields, Role::other);
  if constexpr (requires(const FieldsOf<System>& u) { system.momenta(u); }) {
    for (const int f : places_of<System>([&](const auto& u) { return system.momenta(u); }))
      roles[f] = Role::momentum;
  }
  for (const int f : picked) roles[f] = Role::second_order;

  Vec<double, Dim> xi;
  for (int a = 0; a < Dim; ++a) xi[a] = 0.37 + 0.1 * a;
  const Vec<double, Dim> x = geometry_at(scheme.grid.mesh[0], xi).x;
  const auto broadcast = [](const double* from, auto& to) {
    for (Batch& batch : components<Batch>(to)) batch = Batch(*from++);
  };
  Point<Batch, Dim> point{{}, 0};
  CoefficientsOf<System, Batch> c;
  broadcast(x.data, point.x);
  if constexpr (HasCoefficients<System>) {
    const CoefficientsOf<System> stored = system.coefficients(x);
    broadcast(components(stored).data(), c);
  }
  struct {
    FieldsOf<System, Batch> u;
    FieldsOf<System, Vec<Batch, Dim>> d;
    SecondOrderOf<System, Sym<Batch, Dim>> dd;
  } in;
  const Dependence reads =
      find_dependence(fields, sizeof in / sizeof(Batch), fields * (1 + Dim),
                      [&](const double* numbers, double* rates) {
                        broadcast(numbers, in);
                        const auto rate = second_order_rhs(system, c, in.u, in.d, in.dd, point);
                        for (int f = 0; f < fields; ++f)
                          rates[f] = lane(components<Batch>(rate)[f], 0);
                      });
  Dependence gradients(fields, std::vector<bool>(fields));
  for (int f = 0; f < fields; ++f) {
    for (int n = 0; n < fields * Dim; ++n) {
      if (reads[f][fields + n]) gradients[f][n / Dim] = true;
    }
  }
  return complete_roles(std::move(roles), reads, gradients);
}

/// The dissipation and the upwinding of a second-order system with its own `rhs`. field_roles.hpp
/// says why not all fields are damped alike.
template <class System, int Dim>
class HessianDamping {
 public:
  static constexpr int fields = field_count<System>;
  /// 1 for the fields whose jumps may be damped, and 0 for the others.
  std::array<double, fields> across_faces{};

  HessianDamping(const Scheme<System, Dim>& scheme, std::span<const int> picked) {
    const Grid<Dim>& grid = scheme.grid;
    // A wave is damped as it is without its own rhs.
    const std::vector<Role> roles =
        IsWave<System, Dim> ? std::vector(fields, Role::other) : roles_of(scheme, picked);
    const bool has_connection = std::count(roles.begin(), roles.end(), Role::connection) > 0;
    // A ring has no closures, so its dissipation commutes with its gradient.
    const auto acts = [&](Role role, const sbp::Line& line) {
      if (role == Role::connection) return line.finite_difference().has_value();
      return role != Role::second_order || line.is_ring() ||
             (line.finite_difference() && !has_connection);
    };
    for (int f = 0; f < fields; ++f) {
      across_faces[f] = roles[f] == Role::momentum || roles[f] == Role::other ? 1 : 0;
      role_[f] = static_cast<int>(roles[f]);
    }
    for (int role = 0; role < 4 && grid.options.dissipation.strength != 0; ++role) {
      dissipation_.emplace_back(grid, [&](const sbp::Line& line) {
        return acts(static_cast<Role>(role), line) ? line.dissipation(grid.options.dissipation)
                                                   : zero_matrix(line);
      });
    }
    if constexpr (HasUpwinding<System, Dim>)
      upwinding_.emplace(grid, [](const sbp::Line& line) { return lopsided_part(line); });
  }

  /// Sets the rates of a slab to these terms. It uses Dim planes from `first` on, and as many
  /// again.
  void apply(const SlabPass<System, Dim>& pass, const Column& u, ScratchPlanes planes, int first,
             Plane<> rates) const {
    const int pieces = pass.slab.pieces;
    if constexpr (HasUpwinding<System, Dim>) {
      for (int p = 0; p < pieces; ++p) {
        const Vec<Batch, Dim> shift =
            call_upwind_along(pass.scheme.system, pass.coefficients(p), pass.u(p), pass.point(p));
        for (int a = 0; a < Dim; ++a)
          planes[first + Dim + a][p] = abs(dot(shift, pass.jacobian(p).gradient[a]));
      }
    }
    for (int f = 0; f < fields; ++f) {
      const Plane<> rate{rates.first + f, rates.step};
      const auto fill_planes = [&](const AxisMatrices<Dim>& matrices) {
        for (int a = 0; a < Dim; ++a) matrices.apply(pass, a, u, f, planes[first + a], Store::set);
      };
      const bool is_damped = !dissipation_.empty();
      if (is_damped) fill_planes(dissipation_[role_[f]]);
      for (int p = 0; p < pieces; ++p)
        rate[p] =
            is_damped ? dot(pass.jacobian(p).damping, planes.vector<Dim>(first, p)) : Batch(0.0);
      if (!upwinding_) continue;
      fill_planes(*upwinding_);
      for (int p = 0; p < pieces; ++p)
        rate[p] += dot(planes.vector<Dim>(first + Dim, p), planes.vector<Dim>(first, p));
    }
  }

 private:
  std::array<int, fields> role_{};
  std::vector<AxisMatrices<Dim>> dissipation_;  ///< by role
  std::optional<AxisMatrices<Dim>> upwinding_;
};

}  // namespace hexaspire::detail
