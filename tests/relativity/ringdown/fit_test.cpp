#include <cmath>
#include <complex>
#include <random>
#include <vector>
#include "hexaspire/relativity/ringdown/quadratic.hpp"

#include "hexaspire/relativity/ringdown/amplitudes.hpp"
#include "hexaspire/relativity/ringdown/fit.hpp"
#include "hexaspire/relativity/ringdown/inference.hpp"
#include "support/catch.hpp"

namespace {

using namespace hexaspire;
using namespace hexaspire::relativity;
using Complex = std::complex<double>;

struct Term {
  Complex amplitude, omega;
};

struct Signal {
  std::vector<double> times;
  std::vector<Complex> values;
};

Signal ringing(const std::vector<Term>& terms, double noise = 0, double end = 120) {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  Signal signal;
  for (int i = 0; i <= 2 * end; ++i) {
    const double t = 0.5 * i;
    Complex value{noise * normal(random), noise * normal(random)};
    for (const Term& term : terms) value += term.amplitude * std::exp(Complex(0, -t) * term.omega);
    signal.times.push_back(t);
    signal.values.push_back(value);
  }
  return signal;
}

Complex kerr(const KerrMode& mode, double spin, double mass) {
  return QuasinormalSequence(mode).at(spin, mass).omega;
}

/// A fit that found these terms, which are given slowest first, to five digits.
RingdownFit fit_of(const std::vector<Term>& terms) {
  RingdownFit fit;
  for (const Term& term : terms) fit.modes.push_back({term.omega, {1e-5, 1e-5}, term.amplitude, 0});
  return fit;
}

}  // namespace

TEST_CASE("a free fit finds two modes within its error bars") {
  const std::vector<Term> terms{{{1, 0.5}, {0.53, -0.08}}, {{-2, 1}, {0.52, -0.24}}};
  for (const double noise : {0.0, 1e-7}) {
    const Signal signal = ringing(terms, noise);
    const RingdownFit fit = fit_ringdown(signal.times, signal.values, {.modes = 2});
    for (std::size_t k = 0; k < 2; ++k) {
      CHECK(std::abs(fit.modes[k].omega - terms[k].omega) <
            4 * std::abs(fit.modes[k].error) + 1e-9);
      CHECK(std::abs(fit.modes[k].error) < 1e-3);
      CHECK_FALSE(fit.modes[k].is_mirror());
    }
  }
}

TEST_CASE("noise holds no ringdown") {
  const Signal signal = ringing({}, 1);
  CHECK_THROWS_AS(fit_ringdown(signal.times, signal.values), RunError);
}

TEST_CASE("fixed frequencies give the amplitudes at the reference time") {
  const std::vector<Term> terms{{{1, 0.5}, {0.53, -0.08}}, {{0.1, -0.2}, {-0.31, -0.09}}};
  const Signal signal = ringing(terms, 1e-8);
  const std::vector<Complex> frequencies{terms[0].omega, terms[1].omega};
  const AmplitudeFit fit = fit_amplitudes(signal.times, signal.values, frequencies, {20, 90, 0.0});
  for (std::size_t k = 0; k < 2; ++k) {
    CHECK(std::abs(fit.modes[k].amplitude - terms[k].amplitude) < 4 * fit.modes[k].error);
    CHECK(fit.modes[k].error < 1e-6);
  }
}

TEST_CASE("a weight that grows suppresses a fast mode that the model lacks") {
  const Term slow{1, {0.53, -0.08}};
  const Signal signal = ringing({slow, {1, {0.52, -0.25}}});
  const auto miss = [&](const AmplitudeOptions& options) {
    const std::vector<Complex> frequencies{slow.omega};
    return std::abs(
        fit_amplitudes(signal.times, signal.values, frequencies, options).modes[0].amplitude - 1.0);
  };
  CHECK(miss({0, 100, 0.0, 0, [](double t) { return std::exp(0.16 * t); }}) <
        1e-3 * miss({0, 100}));
  CHECK_THROWS_AS(miss({0, 100, 0.0, 0, [](double) { return -1.0; }}), InputError);
}

TEST_CASE("the inferred hole is the one that explains the modes") {
  const double spin = GENERATE(0.4, 0.85), mass = 1.3;
  const Term fundamental{1, kerr({2, 2, 0}, spin, mass)};
  const auto is_the_hole = [&](const KerrEstimate& hole) {
    return std::abs(hole.mass - mass) < 1e-6 && std::abs(hole.spin - spin) < 1e-6;
  };
  SECTION("beside a weak artefact that decays more slowly") {
    const auto holes = kerr_candidates(fit_of({{0.01, {0.2, -0.02}}, fundamental}), {2, 2});
    CHECK(is_the_hole(holes.at(0)));
    CHECK(holes[0].unexplained == std::vector<std::size_t>{0});
  }
  SECTION("where a lone mode may have leaked, both holes are given") {
    const auto holes = kerr_candidates(fit_of({fundamental}), {3, 2});
    CHECK(holes.size() == (spin > 0.5 ? 2 : 1));  // no 320 rings as briefly as a slow hole's 220
    CHECK(is_the_hole(holes.back()));
  }
  SECTION("where the spin is tilted") {
    const auto holes =
        kerr_candidates(fit_of({fundamental, {0.5, kerr({2, 1, 0}, spin, mass)}}), {2, 1});
    CHECK(is_the_hole(holes.at(0)));
    CHECK(holes[0].tilted);
    CHECK(holes[0].unexplained.empty());
  }
  SECTION("and none is named if the strongest mode is no hole's") {
    CHECK_THROWS_AS(infer_kerr(fit_of({fundamental, {50, {0.05, -0.09}}}), {2, 2}), RunError);
  }
}

TEST_CASE(
    "a quadratic mode's ratio is found beside stronger linear modes, from the strain or Psi4") {
  KerrSpectrum spectrum(1.5, GENERATE(0.0, 0.7));
  const bool psi4 = GENERATE(false, true);
  const Complex ratio(0.4, -0.03), a(2e-3, 1e-3), b(-1e-3, 5e-4);
  const auto omega = [&](int l, int n) { return spectrum.frequency(KerrMode{l, l, n}); };
  const auto wave = [&](std::vector<Term> terms) {
    for (Term& term : terms) term.amplitude *= psi4 ? -term.omega * term.omega : 1.0;
    const Signal signal = ringing(terms, 0, 200);
    io::Waveform result;
    result.times = signal.times;
    result.values = signal.values;
    return result;
  };
  const auto first = wave({{a, omega(2, 0)}, {a, omega(2, 1)}}), second = wave({{b, omega(3, 0)}});
  const auto child = wave({{ratio * a * b / 1.5, omega(2, 0) + omega(3, 0)}, {1e-5, omega(5, 0)}});
  const SpectralLine line{{2, 2, 0}, KerrMode{3, 3, 0}};
  const QuadraticRatio found = quadratic_ratio(line, 5, first, second, child, spectrum, {psi4});
  CHECK(std::abs(found.ratio - ratio) < 1e-7);
  CHECK(found.error() < 1e-6);
  CHECK_THROWS_AS(quadratic_ratio(line, 5, first, second, child, spectrum, {psi4, 100}),
                  InputError);
}
