// Kernels as a host code would write them. tests/device/run looks at what nvcc makes of each.

#include "hexaspire/relativity/einstein/gauge/damped_harmonic.hpp"
#include "hexaspire/relativity/einstein/generalized_harmonic.hpp"
#include "hexaspire/sbp/pointwise.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;

extern "C" __global__ void stencils(const double* u, double* out, sbp::Pointwise<6> x) {
  const sbp::Pointwise<6> y(64, out[0]);
  const double* p = u + threadIdx.x;
  out[threadIdx.x] =
      x.first(p) + x.second(p) + x.mixed(y, p) + y.advection(p[0], p) + y.dissipation(0.1, p);
}

extern "C" __global__ void tensors(const Sym3<double>* s, const Vec3<double>* v, double* out) {
  *out = norm(cross(dot(inverse(*s), *v), *v / 3.0)) + determinant(*s) + contract(*s, *s + *s) +
         trace(*s);
}

template <class System>
__device__ void evaluate(const System& system, const GhFields<double>* u,
                         const Gradient<GhFields, double>* d, const CoefficientsOf<System>* c,
                         GhFields<double>* out) {
  const unsigned p = threadIdx.x;
  out[p] = system.rhs(u[p], d[p], Point<double>{}, c[p]);
  out[p].pi += matter_term(u[p].g, u[p].pi);
}

extern "C" __global__ void einstein(GeneralizedHarmonic system, const GhFields<double>* u,
                                    const Gradient<GhFields, double>* d,
                                    const GaugeSource<double>* c, GhFields<double>* out) {
  evaluate(system, u, d, c, out);
}

using Damped = EinsteinSystem<VaryingDamping<DampedHarmonic>>;
extern "C" __global__ void damped_einstein(Damped system, const GhFields<double>* u,
                                           const Gradient<GhFields, double>* d,
                                           const CoefficientsOf<Damped>* c, GhFields<double>* out) {
  evaluate(system, u, d, c, out);
}

template <class Body>
__global__ void in_lambda(Body body) {
  body(threadIdx.x);
}

void launch(const float* u, float* out) {
  const sbp::Pointwise<4, float> x(1, 0.1);
  in_lambda<<<1, 32>>>([=] __host__ __device__(unsigned p) { out[p] = x.second(u + p + 2); });
}
