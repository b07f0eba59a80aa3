// A wave travels once round a ring, through the penalty that joins the ends of one block.

#include <cstdio>

#include "hexaspire/hexaspire.hpp"

using namespace hexaspire;

// ∂t q + v ∂x q = 0
struct Advection {
  double velocity;

  template <class T>
  struct Fields {
    T q;
  };

  template <Real T>
  Fields<T> rhs(const Fields<T>&, const Gradient<Fields, T, 1>& d, const Point<T, 1>&) const {
    return {-velocity * d.q[0]};
  }

  // q comes in where the flow runs against the outward normal.
  template <Real T>
  Fields<T> incoming(const Fields<T>&, const Fields<T>& jump, const Vec<T, 1>& n,
                     const Point<T, 1>&) const {
    return {0.5 * (std::abs(velocity) - velocity * n[0]) * jump.q};
  }

  double max_speed(const Fields<double>&, const Vec<double, 1>&, const Point<double, 1>&) const {
    return std::abs(velocity);
  }
};

double error_with(const sbp::Operator& op, int points) {
  const auto wave = [](const Vec<double, 1>& x) {
    return Advection::Fields<double>{std::exp(std::sin(2 * std::numbers::pi * x[0]))};
  };
  const auto ring = box<1>({.lower = {0}, .upper = {1}, .points = {points}, .periodic = {true}});
  auto problem = discretize(Advection{.velocity = 1}, ring, op, penalty::Upwind{});
  auto u = problem.sample(wave);
  // The step is short, so that the error is the operator's and not the integrator's.
  evolve(problem, u, rk::Classic4{}, {.final_time = 1, .courant = 0.1});
  return rms_error(problem, u, wave);
}

int main() {
  bool converges = true;
  for (const sbp::Operator& op : std::vector<sbp::Operator>{
           sbp::Diagonal<2>{}, sbp::Diagonal<4>{}, sbp::Diagonal<6>{}, sbp::Diagonal<8>{}}) {
    const double coarse = error_with(op, 201), fine = error_with(op, 401);
    const double order = std::log2(coarse / fine);
    std::printf("%s: error %.2e with 201 points, %.2e with 401: order %.2f\n", op.name.c_str(),
                coarse, fine, order);
    converges = converges && order > op.boundary_order + 0.7;  // one more than at the boundary
  }
  return converges ? 0 : 1;
}
