#include "hexaspire/relativity/waves/null_infinity.hpp"

#include "hexaspire/relativity/waves/reference_solution.hpp"
#include "support/catch.hpp"

using namespace hexaspire;
using namespace hexaspire::relativity;

namespace {

/// Records the 1+1 solution on a sphere whose Kerr–Schild time and radius are `path(t)`.
template <class Path>
Recording record(double mass, const Perturbation& pulse, const Path& path, double interval,
                 double duration) {
  ReferenceSolution solution(mass, {pulse}, std::vector{1.1 * value_of(path(0.0)[1])});
  Recording recording;
  for (int i = 0; i * interval <= duration; ++i) {
    const Vec<Dual<double, 1>, 2> at = path(Dual<double, 1>::variable(i * interval, 0));
    solution.advance_to(at[0].value);
    Observation seen = solution.observe(at[1].value, pulse.l);
    const Vec<double, 2> velocity{at[0].d[0], at[1].d[0]};
    const Vec<double, 2> lowered = dot(seen.background.g, velocity);
    seen.background.g = {dot(lowered, velocity), lowered[1], seen.background.g(1, 1)};
    seen.background.d_areal_radius[0] = velocity[1];
    recording.times.push_back(i * interval);
    recording.background.push_back(seen.background);
    recording.odd.push_back(seen.variables[0].modes);
    recording.even.push_back(seen.variables[1].modes);
  }
  return recording;
}

auto at_rest(double radius) {
  return [radius](const Dual<double, 1>& t) { return Vec<Dual<double, 1>, 2>{t, radius}; };
}

/// The error over the peak, against the 1+1 solver, whose own slices reach null infinity.
double error_at_infinity(const AsymptoticWaves& waves, double mass, const Perturbation& pulse) {
  relativity::detail::PulseSolver exact(mass, pulse, 2 * mass, pulse.center + pulse.reach());
  double t = 0, error = 0, peak = 0;
  for (std::size_t i = 0; i < waves.retarded_times.size(); ++i) {
    const double next = waves.retarded_times[i] + exact.delay();
    exact.advance(next - t);
    t = next;
    const sphere::Modes& found = pulse.parity == Parity::odd ? waves.odd[i] : waves.even[i];
    error = std::max(error, std::abs(found(pulse.l, pulse.m) - exact.phi_at_infinity()));
    peak = std::max(peak, std::abs(exact.phi_at_infinity()));
  }
  return error / peak;
}

}  // namespace

TEST_CASE("A waveform at 20 M is carried to null infinity") {
  const Parity parity = GENERATE(Parity::odd, Parity::even);
  const int l = parity == Parity::odd ? 2 : 5;
  const double mass = l == 2 ? 1 : 0.5;
  const Perturbation pulse{parity, l, -1, 1, 10 * mass, mass};
  const Recording recording = record(mass, pulse, at_rest(20 * mass), 0.25 * mass, 50 * mass);
  const AsymptoticWaves waves = to_null_infinity(recording, recording.background[0].mass);
  CHECK(error_at_infinity(waves, mass, pulse) < 1e-7);
  CHECK_THAT(waves.retarded_times[0], WithinRel(-mass * (20 + 4 * std::log(9.0)), 1e-14));
  CHECK(initial_share(recording) < 1e-12);
}

TEST_CASE("The sphere may move, and its clock may run unevenly") {
  const Perturbation pulse{Parity::even, 2, 0, 1, 6, 1};
  const auto path = [](const Dual<double, 1>& t) {
    return Vec<Dual<double, 1>, 2>{1.2 * t + sin(0.2 * t), 15.0 + 1.5 * sin(0.15 * t) - 0.02 * t};
  };
  CHECK(error_at_infinity(to_null_infinity(record(1, pulse, path, 0.2, 35), 1), 1, pulse) < 1e-7);
}

TEST_CASE("Complex modes are carried whether or not they belong to a real metric") {
  const Perturbation pulse{Parity::odd, 2, 1, 1, 6, 1};
  Recording recording = record(1, pulse, at_rest(14), 0.5, 30);
  const sphere::Complex real = to_null_infinity(recording, 1).odd[30](2, 1);
  for (sphere::Modes& modes : recording.odd) modes(2, 1) *= sphere::Complex(0.6, 0.8);
  const sphere::Modes turned = to_null_infinity(recording, 1).odd[30];
  CHECK(std::abs(turned(2, 1) - real * sphere::Complex(0.6, 0.8)) < 1e-13);
  CHECK(std::abs(turned(2, -1) + real) < 1e-13);
}

TEST_CASE("A pulse too long to pass the potential barrier radiates all its energy") {
  const Perturbation pulse{Parity::even, 8, 0, 1, 24, 4};
  const AsymptoticWaves waves = to_null_infinity(record(1, pulse, at_rest(42), 0.5, 110), 1);
  double energy = 0;  // (N²/16π) ∫ ½ (1 + 2M/r) (∂_t Φ)² dr
  for (int r = 3; r < 45; ++r) energy += 0.5 * (1 + 2.0 / r) * std::pow(pulse.profile(1.0 * r), 2);
  energy *= std::pow(strain_factor(8), 2) / (16 * std::numbers::pi);
  CHECK_THAT(waves.radiated.back().energy, WithinRel(energy, 1e-5));
  CHECK(waves.radiated.back().angular_momentum == 0);
}

TEST_CASE("In a static slicing, retarded time is t less the tortoise radius") {
  const double mass = GENERATE(0.0, 2.0), r = 30, f = 1 - 2 * mass / r;
  const SphereBackground still{r, mass, std::sqrt(f), {}, {0, 1}, {-f, 0, 1 / f}};
  const std::vector<sphere::Modes> quiet(3, sphere::Modes(2));
  const Recording recording{{5, 6, 8}, {still, still, still}, quiet, quiet};
  const double tortoise = mass == 0 ? r : r + 2 * mass * std::log(r / (2 * mass) - 1);
  CHECK_THAT(retarded_times(recording, mass)[2], WithinAbs(8 - tortoise, 1e-13));
}

TEST_CASE("Unfit recordings are noticed") {
  const Perturbation pulse{Parity::odd, 2, 0, 1, 8, 2};
  Recording recording = record(1, pulse, at_rest(8), 0.25, 5);
  CHECK(initial_share(recording) > 0.1);
  CHECK_THROWS_WITH(to_null_infinity(recording, 5), Says("inside the horizon"));
  CHECK_THROWS_WITH(to_null_infinity(recording, -1), Says("mass is -1"));
  recording.even[8](2, 1) = std::nan("");
  CHECK_THROWS_WITH(to_null_infinity(recording, 1), Says("not finite at t = 2"));
  recording.times[3] = 0;
  CHECK_THROWS_WITH(to_null_infinity(recording, 1), Says("row 4"));
  CHECK_THROWS_WITH(to_null_infinity({}, 1), Says("at least two"));
}
