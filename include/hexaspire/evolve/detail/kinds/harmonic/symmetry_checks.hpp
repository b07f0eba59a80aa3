#pragma once

#include "hexaspire/evolve/detail/kinds/first_order/rhs_forms.hpp"
#include "hexaspire/evolve/detail/kinds/harmonic/shell_view.hpp"

// A symmetry and a claim of isotropy would give a wrong answer in silence if they were false.

namespace hexaspire::detail {

/// One transformation of a symmetry, which varies evenly with n.
inline Mat<double, 3> element_of(const sphere::Symmetry& symmetry, std::size_t n) {
  const double golden = std::fmod(0.6180339887498949 * double(n + 1), 1.0);
  const int k = symmetry.order;
  const double turns = k == 0 ? golden : (1 + std::floor(golden * (k - 1))) / k;
  const bool mirrored = symmetry.equatorial && (k == 1 || n % 2 == 1);
  // A rotation and a reflection might each be broken while their product holds.
  return sphere::rotation_about_z(mirrored && n % 4 == 1 ? 0 : 2 * std::numbers::pi * turns,
                                  mirrored);
}

/// The entry in which two lists differ most, if that is beyond the fraction `tolerance` of `size`.
inline std::optional<int> mismatch(std::span<const double> a, std::span<const double> b,
                                   double size, double tolerance) {
  std::optional<int> worst;
  double largest = tolerance * size;
  for (int f = 0; f < std::ssize(a); ++f) {
    const double difference = std::abs(a[f] - b[f]);
    if (!is_finite(difference) || difference <= largest) continue;
    largest = difference;
    worst = f;
  }
  return worst;
}

inline double largest_of(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

/// Compares the Cartesian samples in u with the data at an image of each point.
template <class System>
void check_symmetric_data(const Scheme<System, 3>& scheme, const Turning& turning, const State& u,
                          FunctionRef<FieldsOf<System>(const Vec3<double>&)> data) {
  const Grid<3>& grid = scheme.grid;
  const sphere::Symmetry symmetry = grid.mesh[0].harmonics->symmetry();
  if (symmetry == sphere::Symmetry{}) return;
  const double size = largest_of({u.data(), u.size()});
  grid.for_each_point([&](const Slab& slab, std::size_t piece, int l) {
    const Vec3<double> x = grid.place(piece, l).x;
    const Layer layer = slab.layers[l];
    const std::size_t first =
        grid.partition.first_piece(grid.partition.seat(layer.block, layer.index).slab);
    const Mat<double, 3> q =
        element_of(symmetry, (piece - first) + layer.index * (slab.pieces | 1));
    auto expected = from_lane<FieldsOf<System>>(batches(u) + piece * field_count<System>, l);
    turning.turn(q, components(expected).data());
    const FieldsOf<System> found = data(matrix_times(q, x));
    if (const auto f = mismatch(components(expected), components(found), size, 1e-12)) {
      throw InputError("the data break the mesh's symmetry (", to_string(symmetry),
                       "): ", field_name(scheme.system, *f), " is ", components(found)[*f], " at ",
                       to_string(matrix_times(q, x)), ", which is off by ",
                       components(found)[*f] - components(expected)[*f], " from the image of ",
                       to_string(x),
                       ". Declare less symmetry, or say in the fields' `turns` which ",
                       "are pseudotensors or mere lists of scalars.");
    }
  });
}

/// Tests whether the pointwise code commutes with the mesh's symmetry, and for an isotropic system
/// with any rotation. It takes one point of each layer, with fields near those of a state.
template <class System>
class EquationProbe {
 public:
  EquationProbe(const Scheme<System, 3>& scheme, const ShellOperators& operators, const State& u,
                double t)
      : scheme_(scheme), operators_(operators), u_(u), t_(t == 0 ? 0.1 : t) {}

  void check() const {
    const Partition& partition = scheme_.grid.partition;
    const auto shift = static_cast<std::size_t>(std::fmod(std::abs(t_) * 97, 1e6));
    parallel_for(partition.owned().size(), [&](std::size_t n) {
      const int s = partition.owned()[n];
      for (int l = 0; l < partition[s].used; ++l) {
        const Layer layer = partition[s].layers[l];
        const std::size_t number = shift + std::size_t(7) * layer.index + layer.block;
        check_point(s, static_cast<int>(number % partition[s].pieces), l, number);
      }
    });
  }

 private:
  static constexpr int fields = field_count<System>;
  using Fields = FieldsOf<System>;

  /// All that pointwise code is given.
  struct Arguments {
    Vec3<double> x, normal;
    Vec3<double> oblique;  ///< the direction in which a flux is taken
    Fields u, neighbour;
    FieldsOf<System, Vec3<double>> d;
    CoefficientsOf<System> coefficients;
  };

  void check_point(int s, int p, int l, std::size_t number) const {
    const Grid<3>& grid = scheme_.grid;
    const auto [b, layer] = grid.partition[s].layers[l];
    const std::size_t piece = grid.partition.first_piece(s) + p;
    const int face = layer == 0 ? 4 : 5;
    const Vec3<double> outward = grid.outward(piece, l, face);
    Arguments here{grid.place(piece, l).x,
                   outward / norm(outward),
                   {0.48, -0.6, 0.64},
                   from_lane<Fields>(batches(u_) + piece * fields, l),
                   {},
                   {},
                   scheme_.coefficients(piece, l)};
    operators_.fields.turn(operators_.of(grid.mesh[b]).to_cartesian[p], components(here.u).data());
    // Terms often vanish on the state itself.
    const double size = largest_of(components(here.u)), nudge = 1e-3 * (size > 0 ? size : 1);
    for (int f = 0; f < fields; ++f) {
      components(here.u)[f] += nudge * std::cos(f + 1);
      components(here.neighbour)[f] = components(here.u)[f] + nudge * std::sin(2.3 * (f + 1));
    }
    for (int n = 0; n < 3 * fields; ++n)
      components(here.d)[n] = 100 * nudge * std::cos(1.7 * (n + 1) * n);
    const bool is_face = layer == grid.mesh[b].face_index(face);
    const Boundary<System, 3>* boundary = is_face ? scheme_.boundaries.on(b, face) : nullptr;
    const bool is_interface = is_face && boundary == nullptr;
    if constexpr (HasOwnRhsOnAxes<System> && !ConservationLaw<System, 3>) {
      compare_rhs_forms<System, 3>(
          scheme_.system, here.coefficients, here.u,
          from_lane<Mat<double, 3>>(grid.jacobian(piece).gradient[0].data, l), {here.x, t_});
    }

    const sphere::Symmetry symmetry = grid.mesh[b].harmonics->symmetry();
    if (symmetry != sphere::Symmetry{}) {
      const Mat<double, 3> q = element_of(symmetry, number);
      Arguments there = turned(q, here);
      if constexpr (HasCoefficients<System>)
        there.coefficients = scheme_.system.coefficients(there.x);
      compare(q, here, there, is_interface, boundary, [&] {
        return message("the mesh's symmetry (", to_string(symmetry), "). Declare less symmetry");
      });
    }
    if constexpr (IsIsotropic<System>) {
      const Mat<double, 3>& q = operators_.of(grid.mesh[b]).to_polar[p];
      Arguments there = turned(q, here);
      static const Turning coefficients = turning_of<CoefficientsOf<System>>();
      coefficients.turn(q, reinterpret_cast<double*>(&there.coefficients));
      compare(q, here, there, is_interface, nullptr,
              [] { return std::string("the system's claim `is_isotropic`. Set that to false"); });
    }
  }

  Arguments turned(const Mat<double, 3>& q, Arguments at) const {
    at.x = matrix_times(q, at.x);
    at.normal = matrix_times(q, at.normal);
    at.oblique = matrix_times(q, at.oblique);
    operators_.fields.turn(q, components(at.u).data());
    operators_.fields.turn(q, components(at.neighbour).data());
    operators_.gradients.turn(q, components(at.d).data());
    return at;
  }

  void compare(const Mat<double, 3>& q, const Arguments& here, const Arguments& there,
               bool is_interface, const Boundary<System, 3>* boundary,
               FunctionRef<std::string()> promise) const {
    const auto require_same = [&](const std::string& what, Fields expected, const Fields& found) {
      operators_.fields.turn(q, components(expected).data());
      const double size =
          std::max(largest_of(components(expected)), 1e-3 * largest_of(components(here.u)));
      if (const auto f = mismatch(components(expected), components(found), size, 1e-10)) {
        throw InputError(
            what, " for ", field_name(scheme_.system, *f), " at x = ", to_string(here.x),
            " and t = ", t_, " is ", components(found)[*f], " in turned axes, and off by ",
            components(found)[*f] - components(expected)[*f], ". That breaks ", promise(),
            ", or say in `turns` which members are pseudotensors or mere lists of scalars.");
      }
    };
    require_same("the equation, with its coefficients,", volume(here), volume(there));
    if (is_interface) require_same("the coupling's term", coupling(here), coupling(there));
    if (boundary != nullptr && boundary->condition) {
      require_same(message("the condition on \"", boundary->name, '"'), condition(*boundary, here),
                   condition(*boundary, there));
    }
  }

  /// The same values in every lane.
  template <class OfBatches, class Struct>
  static OfBatches in_all_lanes(const Struct& values) {
    OfBatches result;
    const auto flat = components(values);
    for (std::size_t f = 0; f < flat.size(); ++f)
      reinterpret_cast<Batch*>(&result)[f] = Batch(flat[f]);
    return result;
  }

  [[gnu::noinline]] Fields volume(const Arguments& at) const {
    const Point<double> point{at.x, t_};
    if constexpr (ConservationLaw<System, 3>) {
      Fields sum =
          flux_along<System>(at.oblique, call_flux(scheme_.system, at.coefficients, at.u, point));
      if constexpr (HasLawSource<System, 3>) {
        const auto source = call_source(
            scheme_.system, in_all_lanes<CoefficientsOf<System, Batch>>(at.coefficients),
            in_all_lanes<FieldsOf<System, Batch>>(at.u),
            Point<Batch>{in_all_lanes<Vec3<Batch>>(at.x), t_});
        for (int f = 0; f < fields; ++f)
          components(sum)[f] += lane(components<Batch>(source)[f], 0);
      }
      return sum;
    } else {
      return call_rhs(scheme_.system, at.coefficients, at.u, at.d, point);
    }
  }

  Fields coupling(const Arguments& at) const {
    using Wide = FieldsOf<System, Batch>;
    const auto u = in_all_lanes<Wide>(at.u), neighbour = in_all_lanes<Wide>(at.neighbour);
    const auto coefficients = in_all_lanes<CoefficientsOf<System, Batch>>(at.coefficients);
    Batch term[fields];
    std::fill_n(term, fields, Batch(0.0));
    scheme_.coupling.add({scheme_.system,
                          {in_all_lanes<Vec3<Batch>>(at.x), t_},
                          in_all_lanes<Vec3<Batch>>(at.normal),
                          Batch(1.0),
                          u,
                          neighbour,
                          coefficients},
                         all_lanes, term);
    return from_lane<Fields>(term, 0);
  }

  Fields condition(const Boundary<System, 3>& boundary, const Arguments& at) const {
    FaceGradientOf<System, double, 3> d{};
    if constexpr (!ConservationLaw<System, 3>) d = at.d;
    return boundary.condition({.system = scheme_.system,
                               .point = {at.x, t_},
                               .normal = at.normal,
                               .strength = 1,
                               .u = at.u,
                               .d = d,
                               .rate = volume(at),
                               .coefficients = at.coefficients},
                              boundary.stored ? boundary.stored(at.x) : std::any{});
  }

  const Scheme<System, 3>& scheme_;
  const ShellOperators& operators_;
  const State& u_;
  double t_;
};

}  // namespace hexaspire::detail
