#pragma once

#include <numbers>
#include <numeric>

#include "hexaspire/evolve/checks.hpp"
#include "hexaspire/evolve/reductions.hpp"

namespace hexaspire {

/// How far an integrator is stable along the two axes of the complex plane.
struct StabilityRegion {
  double imaginary_limit;
  double real_limit;
  bool adaptive = false;  ///< error control then holds the undamped modes in check
};

namespace detail {

/// The largest damping rate at h = 1. Small weights in the norm can lift it above the strength.
inline double fastest_damping(const sbp::Operator& op, const sbp::Dissipation& dissipation) {
  if (dissipation.strength == 0) return 0;
  const sbp::BandMatrix matrix = sbp::dissipation_matrix(op, dissipation, op.min_points() + 8);
  std::vector<double> mode(matrix.size()), image(mode.size());
  for (std::size_t i = 0; i < mode.size(); ++i) mode[i] = i % 2 == 0 ? 1 : -1;
  double rate = 0;
  for (int power = 0; power < 100; ++power) {
    rate = 0;
    for (std::size_t i = 0; i < mode.size(); ++i) {
      const auto row = matrix.row(i);
      image[i] = std::inner_product(row.begin(), row.end(), &mode[matrix.first(i)], 0.0);
      rate = std::max(rate, std::abs(image[i]));
    }
    for (std::size_t i = 0; i < mode.size(); ++i) mode[i] = image[i] / rate;
  }
  return std::max(rate, dissipation.strength);
}

/// The largest frequency of the interior stencil at h = 1.
inline double interior_radius(const sbp::Operator& op) {
  constexpr int samples = 1000;
  double largest = 0;
  for (int n = 0; n < samples; ++n) {
    const double k = std::numbers::pi * n / samples;
    double frequency = 0;
    for (std::size_t m = 0; m < op.interior.size(); ++m) {
      frequency += 2 * op.interior[m] * std::sin(double(m + 1) * k);
    }
    largest = std::max(largest, frequency);
  }
  return largest;
}

/// Whether a point lies on just two interfaces, and their two neighbours also meet each other
/// there.
template <int Dim>
bool joins_three_blocks(const Mesh<Dim>& mesh, int b, const Index<Dim>& i) {
  std::vector<int> faces;
  for (int face = 0; face < 2 * Dim; ++face) {
    if (i[face / 2] == mesh[b].face_index(face) && mesh.interface(b, face)) faces.push_back(face);
  }
  if (faces.size() != 2) return false;
  const auto& first = *mesh.interface(b, faces[0]);
  const int second = mesh.interface(b, faces[1])->block;
  const Index<Dim> there = first.across(i, mesh[first.block]);
  const int axis = first.axis[faces[1] / 2];
  const auto& onward = mesh.interface(first.block, 2 * axis + (there[axis] == 0 ? 0 : 1));
  return onward && onward->block == second && first.block != b && second != b &&
         first.block != second;
}

}  // namespace detail

/// The longest stable step at a point, from three estimates of the eigenvalues there.
///
/// With v_A the largest speed across the A-th grid surfaces, in points per time:
/// - waves have frequencies up to ρ v(±∇i_0 ± ∇i_1 ± ∇i_2), with the operator's spectral radius ρ.
///   Where upwinding damps the closures' modes, the interior's ρ holds for all axes but one;
/// - dissipation damps them at up to ε Σ_A 1/h_A, and some closures damp faster still;
/// - where faces meet, their penalties add up to a real eigenvalue (Σ_A c_A v_A − 0.35 max v_A)/w₀,
///   with c = δ on an interface, and (1 + R)/2 on a boundary that reflects the share R. The 0.35 is
///   the least that the shipped operators take off, measured on the wave equation in a periodic
///   box for δ ≤ 1. Around three blocks no mode can alternate in sign, which leaves ¾ of this.
class StepLimit {
 public:
  StepLimit(const sbp::Operator& op, double upwinding, const sbp::Dissipation& dissipation,
            const StabilityRegion& region, double reflection = 0)
      : dissipation_(dissipation),
        upwinding_(upwinding),
        boundary_share_((1 + reflection) / 2),
        order_(op.interior_order),
        first_weight_(op.weights[0]),
        fastest_damping_(detail::fastest_damping(op, dissipation)),
        wave_limit_(region.adaptive ? region.real_limit : region.imaginary_limit),
        real_limit_(region.real_limit),
        radius_(op.spectral_radius(upwinding >= 1 ? sbp::Coupling::upwind
                                                  : sbp::Coupling::conservative)),
        radius_elsewhere_(upwinding == 1 && reflection == 0 ? detail::interior_radius(op)
                                                            : radius_) {}

  template <class System, int Dim>
  double operator()(const System& system, const CoefficientsOf<System>& coefficients,
                    const FieldsOf<System>& u, const Mesh<Dim>& mesh, int b, const Index<Dim>& i,
                    double t) const {
    const Block<Dim>& block = mesh[b];
    const LocalGeometry<Dim> local = geometry_at(block, i);
    const Point<double, Dim> point{local.x, t};
    const auto speed = [&](const Vec<double, Dim>& k) {
      return norm(k) * detail::call_max_speed(system, coefficients, u, k / norm(k), point);
    };
    // With a closure's mode along one axis, or along none if that is −1.
    const auto frequency_with = [&](int closure_axis) {
      double largest = 0;
      for (int signs = 0; signs < 1 << Dim; signs += 2) {
        Vec<double, Dim> k{};
        for (int a = 0; a < Dim; ++a) {
          const double radius = a == closure_axis ? radius_ : radius_elsewhere_;
          k += ((signs >> a & 1) != 0 ? -radius : radius) * local.gradient[a];
        }
        largest = std::max(largest, speed(k));
      }
      return largest;
    };

    double frequency = frequency_with(-1), damping_scale = 0, penalties = 0, fastest = 0;
    int faces = 0;
    const double share = detail::joins_three_blocks(mesh, b, i) ? 0.75 : 1;
    for (int face = 0; face < 2 * Dim; ++face) {
      const Vec<double, Dim> k = (face % 2 == 0 ? -1.0 : 1.0) * local.gradient[face / 2];
      damping_scale += dissipation_.scale(1 / norm(k)) / 2;
      if (i[face / 2] != block.face_index(face)) continue;
      const bool is_interface = block.boundaries[face].empty();
      if (!is_interface && !detail::has_incoming(system, coefficients, u, k / norm(k), point))
        continue;
      penalties += (is_interface ? share * upwinding_ : boundary_share_) * speed(k);
      fastest = std::max(fastest, speed(k));
      frequency = std::max(frequency, frequency_with(face / 2));
      ++faces;
    }
    // On a single face, ρ already holds the penalty.
    const double relief = upwinding_ > 1 ? 0 : share * 0.35 * fastest;
    const double corner = faces > 1 || upwinding_ > 1 ? (penalties - relief) / first_weight_ : 0;
    const double damping = dissipation_.strength * damping_scale;
    return 1 / std::max({std::hypot(frequency / wave_limit_, damping / real_limit_),
                         fastest_damping_ * damping_scale / real_limit_,
                         (corner + 1.2 * damping / order_) / real_limit_});
  }

 private:
  sbp::Dissipation dissipation_;
  double upwinding_, boundary_share_, order_, first_weight_, fastest_damping_, wave_limit_,
      real_limit_, radius_, radius_elsewhere_;
};

/// The longest step that keeps a method stable on the problem near the state u. Collective.
/// It allows for boundaries that reflect everything, but not for stiff source terms.
template <class System, int Dim>
double stable_step(const Problem<System, Dim>& problem, const State& u, double t,
                   const StabilityRegion& region) {
  const StepLimit limit(problem.derivative(), detail::Access::scheme(problem).upwinding,
                        problem.options().dissipation, region, /*reflection=*/1);
  return 1 / maximum(problem, u, [&](const GridPoint<System, Dim>& at) {
           return 1 / limit(problem.system(), at.coefficients, at.u, problem.mesh(), at.block,
                            at.index, t);
         });
}

}  // namespace hexaspire
