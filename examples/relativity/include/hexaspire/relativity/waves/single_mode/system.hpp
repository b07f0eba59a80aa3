#pragma once

#include <array>
#include <bit>
#include <functional>

#include "hexaspire/relativity/data/initial_data.hpp"
#include "hexaspire/relativity/waves/single_mode/transverse_derivatives.hpp"

namespace hexaspire::relativity {

/// The generalized harmonic equations, linearized about Schwarzschild, for one degree ℓ.
///
/// This is a system in one dimension: its fifty fields are the perturbations of the evolved ones on
/// the z axis, and its angular derivatives are exact. So it has the radial and the time error of a
/// 3D evolution with the same radial grid and step, at the cost of a few of its radial lines.
class SingleMode {
 public:
  template <class T>
  using Fields = GhFields<T>;

  /// The black hole at a point, and the perturbation of its gauge source.
  template <class T>
  struct Coefficients {
    GhFields<T> u;
    Gradient<GhFields, T> d;
    GaugeSource<T> gauge, gauge_change;
  };

  /// The pulses must share their ℓ. Their m is ignored. `damping` gives γ0, γ1 and γ2.
  SingleMode(double mass, const std::vector<Perturbation>& pulses,
             GaugeChoice choice = GaugeChoice::initial_data,
             const GeneralizedHarmonic& damping = {})
      : hole_(Spacetime({.mass = mass})),
        einstein_(hole_.system(damping)),
        l_(pulses.empty() ? 2 : pulses.front().l),
        transverse_(l_) {
    for (const Perturbation& pulse : pulses) {
      if (pulse.l == l_) continue;
      throw InputError("a single mode cannot hold pulses with l = ", l_, " and l = ", pulse.l,
                       "; make one system for each l");
    }
    // The differences are most accurate where they change the metric by about 1e-3.
    const InitialData unit = perturbed(pulses, 1, GaugeChoice::initial_data);
    double size = 0;
    for (const Perturbation& pulse : pulses) {
      for (int step = -4; step <= 4; ++step) {
        const Vec3<double> x{0, 0, std::max(mass, pulse.center + step * pulse.width / 2)};
        const Sym4<double> change = unit(x).g - hole_(x).g;
        for (const double value : components(change)) size = std::max(size, std::abs(value));
      }
    }
    step_ = 1e-3 / (size > 0 ? size : 1);
    for (const Node& node : stencil) nearby_.push_back(perturbed(pulses, node.at * step_, choice));
  }

  int l() const { return l_; }
  const InitialData& black_hole() const { return hole_; }
  const GeneralizedHarmonic& einstein() const { return einstein_; }
  /// A factor that makes the perturbation small enough to be linear, and leaves it above round-off.
  double small_factor() const { return step_; }

  /// The perturbation at t = 0.
  GhFields<double> initial(const Vec<double, 1>& r) const {
    return differentiate<GhFields<double>>([&](const InitialData& data) {
      return data({0, 0, r[0]});
    });
  }

  Coefficients<double> coefficients(const Vec<double, 1>& r) const {
    const Vec3<double> x{0, 0, r[0]};
    const auto exact = to_gh_fields(hole_.gauge_spacetime().metric(variables(x)));
    Coefficients<double> c{};
    for (int f = 0; f < fields; ++f) {
      components(c.u)[f] = components<Dual<double, 3>>(exact)[f].value;
      components<Vec3<double>>(c.d)[f] = components<Dual<double, 3>>(exact)[f].d;
    }
    c.gauge = einstein_.coefficients(x);
    c.gauge_change = differentiate<GaugeSource<double>>([&](const InitialData& data) {
      return gauge_source_of(data.gauge_spacetime().metric(variables(x)));
    });
    return c;
  }

  /// The Cartesian gradient of the perturbation w, from its radial one.
  template <Real T>
  Gradient<GhFields, T> gradient(const Fields<T>& w, const Gradient<GhFields, T, 1>& radial,
                                 const T& r) const {
    Gradient<GhFields, T> result;
    const auto d = components<Vec3<T>>(result);
    for (int f = 0; f < fields; ++f) d[f] = {T(0.0), T(0.0), components<T>(radial)[f]};
    const T inverse = 1.0 / r;
    for (const auto& entry : transverse_.entries()) {
      d[entry.row][entry.direction] += entry.value * inverse * components<T>(w)[entry.column];
    }
    return result;
  }

  template <Real T>
  Fields<T> rhs(const Fields<T>& w, const Gradient<GhFields, T, 1>& radial, const Point<T, 1>& at,
                const Coefficients<T>& c) const {
    const Gradient<GhFields, T> d = gradient(w, radial, at.x[0]);
    Fields<T> rate{};
    for (const Node& node : stencil) {
      const double s = node.at * step_;
      rate = moved<T>(rate, node.weight / step_,
                      einstein_.rhs(moved<T>(c.u, s, w), moved<T>(c.d, s, d), on_axis(at),
                                    moved<T>(c.gauge, s, c.gauge_change)));
    }
    return rate;
  }

  template <Real T>
  Fields<T> incoming(const Fields<T>& /*w*/, const Fields<T>& jump, const Vec<T, 1>& normal,
                     const Point<T, 1>& at, const Coefficients<T>& c) const {
    return einstein_.incoming(c.u, jump, {T(0.0), T(0.0), normal[0]}, on_axis(at));
  }

  double max_speed(const Fields<double>& /*w*/, const Vec<double, 1>& normal,
                   const Point<double, 1>& at, const Coefficients<double>& c) const {
    return einstein_.max_speed(c.u, {0, 0, normal[0]}, on_axis(at));
  }

  /// start + factor × change, for any struct of T.
  template <class T = double, class Struct>
  static Struct moved(const Struct& start, double factor, const Struct& change) {
    Struct sum;
    for (std::size_t n = 0; n < components<T>(sum).size(); ++n) {
      components<T>(sum)[n] = components<T>(start)[n] + factor * components<T>(change)[n];
    }
    return sum;
  }

 private:
  static constexpr int fields = field_count<GeneralizedHarmonic>;

  /// The central difference of fourth order, which linearizes to about 1e-12.
  struct Node {
    double at, weight;
  };
  static constexpr std::array<Node, 4> stencil{
      {{-2, 1. / 12}, {2, -1. / 12}, {-1, -2. / 3}, {1, 2. / 3}}};

  template <class T>
  static Point<T> on_axis(const Point<T, 1>& at) {
    return {{T(0.0), T(0.0), at.x[0]}, at.t};
  }

  InitialData perturbed(const std::vector<Perturbation>& pulses, double factor,
                        GaugeChoice choice) const {
    std::vector<Perturbation> orders;
    for (Perturbation pulse : pulses) {
      pulse.amplitude *= factor;
      const int highest = std::min(l_, detail::TransverseDerivatives::highest_order);
      for (pulse.m = 0; pulse.m <= highest; ++pulse.m) orders.push_back(pulse);
    }
    return InitialData(Spacetime(hole_.gauge_spacetime().black_hole(), orders), choice);
  }

  /// The derivative of a function of the initial data by the factor on the pulses.
  template <class Struct, std::invocable<const InitialData&> Function>
  Struct differentiate(const Function& of) const {
    Struct slope{};
    const Struct unperturbed = of(hole_);
    for (std::size_t k = 0; k < stencil.size(); ++k) {
      slope = moved(slope, stencil[k].weight / step_, moved(of(nearby_[k]), -1, unperturbed));
    }
    return slope;
  }

  InitialData hole_;
  GeneralizedHarmonic einstein_;
  int l_;
  detail::TransverseDerivatives transverse_;
  double step_ = 1;
  std::vector<InitialData> nearby_;  ///< at the nodes of the stencil
};

}  // namespace hexaspire::relativity
