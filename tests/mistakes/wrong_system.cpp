// A valid system, unless a macro brings in one mistake.

#include "hexaspire/core/checked_system.hpp"
#include "hexaspire/core/no_branches.hpp"

using namespace hexaspire;

#ifdef WRONG_GRADIENT
constexpr int gradient_dimension = 3;
#else
constexpr int gradient_dimension = 1;
#endif

struct Drift {
  template <class T>
  struct Fields {
    T q;
  };

  template <class T>
  struct Coefficients {
    T velocity;
#ifdef PLAIN_COEFFICIENT
    double decay;
#endif
  };

  Coefficients<double> coefficients(const Vec<double, 1>&) const { return {}; }

#ifdef NO_BATCHES
  template <std::floating_point T>
#else
  template <Real T>
#endif
  Fields<T> rhs(const Fields<T>&, const Gradient<Fields, T, gradient_dimension>& d,
                const Point<T, 1>&, const Coefficients<T>& c)
#ifndef MUTABLE_RHS
      const
#endif
  {
#ifdef BRANCH
    if (c.velocity < 0.0) return {c.velocity * d.q[0]};
#endif
    return {-c.velocity * d.q[0]};
  }

#ifdef WRONG_AXES
  template <Real T>
  Fields<T> rhs_on_axes(const Fields<T>& u, const AxisGradient<Fields<T>, T, 3>&,
                        const Point<T, 1>&) const {
    return u;
  }
#endif

#ifndef NO_MAX_SPEED
  double max_speed(const Fields<double>&, const Vec<double, 1>&, const Point<double, 1>&) const {
    return 1;
  }
#endif
};

static_assert(CheckedSystem<Drift, 1>);
static_assert((detail::check_optional_members<Drift, 1>(), true));

// What `discretize` does with the system.
[[maybe_unused]] auto on_batches(const Drift& drift, const Drift::Fields<Batch>& u,
                                 const Gradient<Drift::Fields, Batch, gradient_dimension>& d) {
  detail::refuse_branches<Drift, 1>();
  return drift.rhs(u, d, Point<Batch, 1>{}, Drift::Coefficients<Batch>{});
}
