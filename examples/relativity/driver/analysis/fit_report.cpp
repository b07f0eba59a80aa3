#include "analysis/fit_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numbers>

namespace hexaspire::driver {
namespace {

using Json = nlohmann::ordered_json;
using relativity::RingdownMode;

/// For real data an amplitude is given as that of the cosine.
double shown_size(std::complex<double> amplitude, bool real) {
  return (real ? 2 : 1) * std::abs(amplitude);
}

/// Without spin the frequency does not tell m, and then the name leaves it open.
bool knows_m(const FitReport& report) { return report.multipole.m || report.spin != 0; }

std::string mode_name(const FitReport& report, const relativity::SpectralLine& line) {
  if (knows_m(report)) return to_string(line);
  return message(line.mode.l, ",?,", line.mode.n, line.mode.mirror ? "m" : "");
}

Json mode_as_json(const FitReport& report, std::size_t k) {
  const RingdownMode& mode = report.fit.modes[k];
  const ExpectedMode& expected = report.expected[k];
  const relativity::SpectralLine line = expected.line.value_or(relativity::SpectralLine{});
  const bool linear = expected.line && !line.second_parent;
  const auto given = [](bool condition, const Json& value) { return condition ? value : Json(); };
  Json result{{"omega_re", mode.omega.real()},
              {"omega_im", mode.omega.imag()},
              {"omega_re_error", mode.error.real()},
              {"omega_im_error", mode.error.imag()},
              {"amplitude", shown_size(mode.amplitude, report.multipole.real)},
              {"phase", std::arg(mode.amplitude)},
              {"determined", mode.determined},
              {"mirror", mode.is_mirror()},
              {"name", given(expected.agrees, mode_name(report, line))},
              {"l", given(expected.agrees && linear, line.mode.l)},
              {"m", given(expected.agrees && linear && knows_m(report), line.mode.m)},
              {"n", given(linear, line.mode.n)},
              {"expected_re", given(expected.line.has_value(), std::abs(expected.omega.real()))},
              {"expected_im", given(expected.line.has_value(), expected.omega.imag())}};
  if (!report.multipole.real) {
    result["mirror_amplitude"] = std::abs(mode.mirror_amplitude);
    result["mirror_phase"] = std::arg(mode.mirror_amplitude);
  }
  return result;
}

Json fit_as_json(const FitReport& report) {
  const relativity::RingdownFit& fit = report.fit;
  Json modes = Json::array();
  for (std::size_t k = 0; k < fit.modes.size(); ++k) modes.push_back(mode_as_json(report, k));
  Json result{{"modes", modes},
              {"offset", fit.offset.real()},
              {"offset_im", fit.offset.imag()},
              {"offset_error", fit.offset_error},
              {"tail_terms", fit.tail_terms},
              {"window", {fit.start, fit.end}},
              {"residual", fit.residual},
              {"l", report.multipole.l},
              {"mass", report.mass},
              {"spin", report.spin}};
  for (const relativity::KerrEstimate& hole : report.inferred) {
    const Json facts{{"mass", hole.mass},
                     {"spin", hole.spin},
                     {"mass_error", hole.mass_error},
                     {"spin_error", hole.spin_error},
                     {"mode", to_string(hole.mode)},
                     {"unexplained_modes", hole.unexplained}};
    if (result.contains("kerr")) {
      result["other_holes"].push_back(facts);
    } else {
      result["kerr"] = facts;
    }
  }
  return result;
}

void print_mode(const FitReport& report, std::size_t k) {
  const RingdownMode& mode = report.fit.modes[k];
  const ExpectedMode& expected = report.expected[k];
  const std::string name = expected.line ? mode_name(report, *expected.line) : "";
  fmt::print("{}{}\n",
             expected.agrees ? "Mode " + name
                             : "Unidentified mode" + (name.empty() ? "" : ", beside " + name),
             mode.is_mirror() ? " (a mirror mode)" : "");
  const auto row = [&](const char* label, double value, double error, double exact) {
    fmt::print("{:>12} {:>#15.9g} {:>8.1e}", label, value, error);
    if (expected.line) fmt::print(" {:>#15.9g} {:>+11.1e}", exact, value / exact - 1);
    fmt::print("\n");
  };
  row("Re ω", mode.signed_omega().real(), mode.error.real(), expected.omega.real());
  row("Im ω", mode.omega.imag(), mode.error.imag(), expected.omega.imag());
  std::complex<double> own = mode.amplitude, other = mode.mirror_amplitude;
  if (mode.is_mirror()) std::swap(own, other);
  fmt::print("{:>12} {:>15.4e}", "amplitude", shown_size(own, report.multipole.real));
  if (!report.multipole.real) fmt::print("  (at the opposite Re ω, {:.4e})", std::abs(other));
  fmt::print("\n");
}

void print_window(double start, double end, int tail_terms, double residual) {
  fmt::print("Window t = {:g} to {:g}, {} tail terms, residual {:.1e}\n\n", start, end, tail_terms,
             residual);
}

}  // namespace

FitReport compare_with_spectrum(const relativity::RingdownFit& fit,
                                const relativity::FittedMultipole& multipole,
                                relativity::KerrSpectrum& spectrum) {
  FitReport report{fit, multipole, spectrum.mass(), spectrum.spin(), {}, {}};
  for (const auto& line : relativity::identify(fit, multipole, spectrum)) {
    report.expected.push_back({line, line ? spectrum.frequency(*line) : 0.0, line.has_value()});
  }
  // A mode with no name stands beside the overtone that its decay rate suggests, if that is free.
  // The ratio to the slowest rate tells the overtone, whatever the mass.
  for (std::size_t k = 0; k < fit.modes.size(); ++k) {
    const RingdownMode& mode = fit.modes[k];
    const double ratio = mode.omega.imag() / fit.modes[0].omega.imag();
    const int n = static_cast<int>(std::min((ratio - 1) / 2.15 + 0.5, 7.0));
    const auto taken = [&](const ExpectedMode& other) {
      return other.line && other.line->mode.n == n;
    };
    if (report.expected[k].line ||
        std::any_of(report.expected.begin(), report.expected.end(), taken))
      continue;
    const int l = multipole.l;
    const relativity::KerrMode nearest{l, multipole.m.value_or(mode.is_mirror() ? -l : l), n,
                                       mode.is_mirror()};
    report.expected[k] = {relativity::SpectralLine{nearest}, spectrum.frequency(nearest), false};
  }
  return report;
}

void print_fit(const FitReport& report, bool json) {
  if (json) return fmt::print("{}\n", fit_as_json(report).dump(2));
  const relativity::RingdownFit& fit = report.fit;
  print_window(fit.start, fit.end, fit.tail_terms, fit.residual);
  fmt::print("{:>12} {:>15} {:>8} {:>15} {:>11}\n", "", "fitted", "error", "expected",
             "difference");
  for (std::size_t k = 0; k < fit.modes.size(); ++k) print_mode(report, k);
  fmt::print("{:<12} {:>15.6e} {:>8.1e}", "Offset", fit.offset.real(), fit.offset_error);
  if (!report.multipole.real) fmt::print("  (imaginary part {:.6e})", fit.offset.imag());
  fmt::print(
      "\n\nModes are named l,m,n. Expected values are for M = {:g} and spin {:g}. Differences are "
      "relative.\n",
      report.mass, report.spin);
  const auto agrees = [](const ExpectedMode& mode) { return mode.agrees; };
  for (const relativity::KerrEstimate& hole : report.inferred) {
    fmt::print("Mode {} gives the mass {:.7g} ± {:.1e} and the spin {:.7g} ± {:.1e}.\n",
               to_string(hole.mode), hole.mass, hole.mass_error, hole.spin, hole.spin_error);
  }
  if (report.inferred.empty() &&
      std::none_of(report.expected.begin(), report.expected.end(), agrees)) {
    fmt::print(
        "They do not describe this waveform to 1%. Give --mass, --spin or --l, or infer the hole "
        "with --kerr.\n");
  }
}

void print_fit(const AmplitudeReport& report, bool json) {
  const relativity::AmplitudeFit& fit = report.fit;
  if (!json) {
    print_window(fit.start, fit.end, report.tail_terms, fit.residual);
    fmt::print("{:<16} {:>12} {:>12} {:>13} {:>8} {:>10} {:>8}\n", "fixed mode", "Re ω", "Im ω",
               "amplitude", "error", "phase", "error");
  }
  Json modes = Json::array();
  for (std::size_t k = 0; k < fit.modes.size(); ++k) {
    const relativity::FixedMode& mode = fit.modes[k];
    const double size = shown_size(mode.amplitude, report.real),
                 error = shown_size(mode.error, report.real);
    const double phase = std::arg(mode.amplitude);
    const double phase_error = error < size ? std::asin(error / size) : std::numbers::pi;
    modes.push_back({{"name", report.names[k]},
                     {"omega_re", mode.omega.real()},
                     {"omega_im", mode.omega.imag()},
                     {"amplitude", size},
                     {"amplitude_error", error},
                     {"phase", phase},
                     {"phase_error", phase_error}});
    if (json) continue;
    fmt::print("{:<16} {:>12.8f} {:>12.8f} {:>13.6e} {:>8.1e} {:>10.6f} {:>8.1e}\n",
               report.names[k], mode.omega.real(), mode.omega.imag(), size, error, phase,
               phase_error);
  }
  if (!json) {
    return fmt::print(
        "\nAmplitudes are at t = {:g}. Named modes are those of M = {:g} and spin {:g}.\n",
        fit.reference_time, report.mass, report.spin);
  }
  const Json result{{"modes", modes},
                    {"offset", fit.offset.real()},
                    {"offset_im", fit.offset.imag()},
                    {"tail_terms", report.tail_terms},
                    {"window", {fit.start, fit.end}},
                    {"reference_time", fit.reference_time},
                    {"residual", fit.residual},
                    {"mass", report.mass},
                    {"spin", report.spin}};
  fmt::print("{}\n", result.dump(2));
}

void print_fit(const QuadraticReport& report, bool json) {
  const relativity::QuadraticRatio& fit = report.fit;
  const double size = std::abs(fit.ratio), error = fit.error();
  const double phase_error = error < size ? std::asin(error / size) : std::numbers::pi;
  if (!json) fmt::print("\n{:>12} {:>12} {:>10}\n", "window from", "modulus", "phase");
  Json windows = Json::array();
  for (std::size_t k = 0; k < fit.starts.size(); ++k) {
    const double modulus = std::abs(fit.ratios[k]), phase = std::arg(fit.ratios[k]);
    windows.push_back({{"start", fit.starts[k]}, {"modulus", modulus}, {"phase", phase}});
    if (!json) fmt::print("{:>12.2f} {:>12.5f} {:>10.4f}\n", fit.starts[k], modulus, phase);
  }
  if (!json) {
    return fmt::print(
        "\nThe strain of {} in the multipole {},{}, over the product of its parents':\n"
        "  modulus {:.5f} ± {:.5f}, phase {:.4f} ± {:.4f}\n"
        "The windows give {:.1e} of that error, and the model {:.1e}. Frequencies are those of "
        "M = {:g} and spin {:g}.\n",
        report.name, report.l, report.m, size, error, std::arg(fit.ratio), phase_error,
        fit.window_error, fit.model_error, report.mass, report.spin);
  }
  const Json result{{"name", report.name},
                    {"multipole", {report.l, report.m}},
                    {"modulus", size},
                    {"modulus_error", error},
                    {"phase", std::arg(fit.ratio)},
                    {"phase_error", phase_error},
                    {"window_error", fit.window_error},
                    {"model_error", fit.model_error},
                    {"windows", windows},
                    {"mass", report.mass},
                    {"spin", report.spin}};
  fmt::print("{}\n", result.dump(2));
}

}  // namespace hexaspire::driver
