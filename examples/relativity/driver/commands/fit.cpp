#include "commands/fit.hpp"
#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>

#include "analysis/fit_report.hpp"
#include "analysis/provenance.hpp"
#include "analysis/ringdown_fit.hpp"
#include "hexaspire/formats/waveform_reader.hpp"

namespace hexaspire::driver {
namespace {

using Complex = std::complex<double>;
using relativity::RingdownFit;
using Source = io::WaveformReading;

/// Reads the waveform and says how. With --json that goes to standard error.
Source read_source(const FitOptions& options) {
  io::WaveformChoice choice{options.dataset,
                            {{}, options.radius, options.detector},
                            options.columns,
                            options.time_column,
                            options.amplitude_phase};
  if (!options.mode.empty()) choice.label.mode = io::parse_multipole(options.mode);
  if (options.kerr) choice.usual_mode = io::Multipole{2, 2};
  Source source = io::read_waveform({options.files.begin(), options.files.end()}, choice);
  const std::vector<double>& times = source.wave.times;
  const std::string label = to_string(source.label);
  fmt::print(options.json ? stderr : stdout, "{}\nRead {}{}: {} rows from t = {:g} to {:g}\n",
             source.origin, label.empty() ? "" : label + " with ", source.columns, times.size(),
             times.front(), times.back());
  std::fflush(stdout);
  for (const std::string& note : source.notes) fmt::print(stderr, "note: {}\n", note);
  if (source.wave.superseded_rows > 0) {
    fmt::print(stderr,
               "note: the time goes back or repeats in {}; {} rows gave way to later ones\n",
               source.origin, source.wave.superseded_rows);
  }
  return source;
}

void warn_about_fit(const RingdownFit& fit) {
  if (fit.earlier_burst) {
    fmt::print(stderr,
               "note: an earlier burst rings too, but does not end the signal; to fit it instead, "
               "give --before {:g}\n",
               std::ceil(*fit.earlier_burst));
  }
  if (fit.later_signal > 0) {
    fmt::print(
        stderr,
        "warning: the signal goes on after the window, at {:.2g} of its earlier peak. If that "
        "is no reflection, this fit may be of junk radiation; then give --after {:g}\n",
        fit.later_signal, std::ceil(fit.end));
  }
  for (std::size_t n = 0; n < fit.modes.size(); ++n) {
    if (fit.modes[n].determined) continue;
    fmt::print(stderr, "warning: the data do not determine mode {} of {}; ask for fewer --modes\n",
               n + 1, fit.modes.size());
  }
}

/// The l whose fundamental has the nearest quality factor, which does not depend on the mass.
int likeliest_l(Complex omega) {
  const double l = (-omega.real() / omega.imag() - 0.5) / 2;
  return static_cast<int>(std::lround(std::clamp(l, 2.0, 64.0)));
}

bool is_real(const io::Waveform& wave) {
  return std::all_of(wave.values.begin(), wave.values.end(),
                     [](Complex z) { return z.imag() == 0; });
}

relativity::FittedMultipole fitted_multipole(const FitOptions& options, const Source& source,
                                             const RingdownFit& fit, bool spinning) {
  const io::Multipole named = source.label.mode.value_or(io::Multipole{});
  const bool usable = named.l >= 2 && named.l <= relativity::max_quasinormal_l;
  const int guess = spinning ? 2 : likeliest_l(fit.modes[0].omega);
  const int l = options.l.value_or(usable ? named.l : guess);
  if (usable && std::abs(named.m) <= l) return {l, named.m, is_real(source.wave)};
  if (spinning) {
    fmt::print(stderr,
               "note: nothing names the multipole, so l = {} is assumed{}; give --mode L,M\n", l,
               options.kerr ? ", with |m| = l" : "");
  }
  return {l, {}, is_real(source.wave)};
}

void warn_about_holes(const RingdownFit& fit, const std::vector<relativity::KerrEstimate>& holes) {
  const relativity::KerrEstimate& best = holes[0];
  for (const std::size_t k : best.unexplained) {
    fmt::print(stderr,
               "warning: this hole leaves the well-measured mode {:.6g}{:+.6g}i unexplained; "
               "unless that is an artefact, the mass and the spin are wrong\n",
               fit.modes[k].signed_omega().real(), fit.modes[k].omega.imag());
  }
  for (std::size_t k = 1; k < holes.size(); ++k) {
    fmt::print(stderr,
               "warning: another hole fits as well: mass {:.6g} and spin {:.6g}, from mode {}. "
               "To decide, fit the multipole 2,2, or more --modes\n",
               holes[k].mass, holes[k].spin, to_string(holes[k].mode));
  }
  if (best.tilted) {
    fmt::print(
        stderr,
        "warning: the multipole holds modes of several m, as if the spin were not along z\n");
  } else if (best.spin < -3 * best.spin_error) {
    fmt::print(stderr, "note: the spin is along -z, unless the file's modes are conjugated\n");
  }
}

void fit_free(const FitOptions& options, const Source& source, relativity::KerrSpectrum spectrum) {
  const RingdownFit fit = fit_waveform(source.wave, options.ringdown);
  warn_about_fit(fit);
  relativity::FittedMultipole multipole =
      fitted_multipole(options, source, fit, options.kerr || spectrum.spin() != 0);
  std::vector<relativity::KerrEstimate> holes;
  if (options.kerr) {
    holes = relativity::kerr_candidates(fit, multipole);
    warn_about_holes(fit, holes);
    spectrum = {holes[0].mass, holes[0].spin};
    if (holes[0].tilted) multipole.m.reset();
  }
  FitReport report = compare_with_spectrum(fit, multipole, spectrum);
  report.inferred = holes;
  print_fit(report, options.json);
}

/// The name of a mode, or a number such as 0.53-0.08i.
Complex fixed_frequency(const std::string& text, relativity::KerrSpectrum& spectrum) {
  if (const auto line = relativity::parse_spectral_line(text)) return spectrum.frequency(*line);
  char *middle = nullptr, *end = nullptr;
  const double re = std::strtod(text.c_str(), &middle), im = std::strtod(middle, &end);
  const std::string_view unit = end;
  if (end != middle && (unit == "i" || unit == "j")) return {re, im};
  throw InputError("--fix ", text,
                   " is no mode; give l,m,n as in 2,2,0, a mirror mode as in 2,2,0m, ",
                   "a quadratic one as in 2,2,0x2,2,0, or a frequency as in 0.53-0.08i");
}

void fit_fixed(const FitOptions& options, const Source& source, relativity::KerrSpectrum spectrum) {
  std::vector<Complex> frequencies(options.fixed.size());
  for (std::size_t k = 0; k < frequencies.size(); ++k) {
    frequencies[k] = fixed_frequency(options.fixed[k], spectrum);
  }
  const relativity::RingdownOptions& given = options.ringdown;
  relativity::AmplitudeOptions window{given.start.value_or(0),
                                      given.end.value_or(given.before.value_or(HUGE_VAL)),
                                      options.reference_time, given.tail_terms.value_or(0)};
  if (!given.start) {
    const RingdownFit free = fit_waveform(source.wave, given);
    warn_about_fit(free);
    window.start = free.start;
    window.end = free.end;
  }
  if (const auto rate = options.weight_rate) {
    window.weight = [=, start = window.start](double t) { return std::exp(*rate * (t - start)); };
  }
  print_fit(
      AmplitudeReport{fit_waveform(source.wave, frequencies, window), options.fixed,
                      spectrum.mass(), spectrum.spin(), window.tail_terms, is_real(source.wave)},
      options.json);
}

/// Whether the waves are Ψ₄ or the strain, as their names say.
bool holds_psi4(const Source& source, const FitOptions& options) {
  if (!options.variable.empty()) return options.variable == "psi4";
  std::string name = std::filesystem::path(options.files[0]).filename().string() + options.dataset;
  std::transform(name.begin(), name.end(), name.begin(),
                 [](unsigned char c) { return std::tolower(c); });
  const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
  const bool psi4 = has("psi4") || has("weyl4");
  if (psi4 != (has("strain") || name.starts_with("rh"))) return psi4;
  throw InputError("the name of ", source.origin, " does not say whether it holds Psi4 or the ",
                   "strain; give --variable psi4 or --variable strain");
}

void fit_quadratic(FitOptions options, relativity::KerrSpectrum spectrum, const Provenance& run) {
  const auto line = relativity::parse_spectral_line(options.quadratic);
  if (!line || !line->second_parent) {
    throw InputError("--quadratic ", options.quadratic, " names no two parents; give them as in ",
                     "2,2,0x2,2,0");
  }
  if (run.command == "evolve" || run.command == "extract") {
    throw InputError(options.files[0], " holds waves at finite radii, where the ratio has another ",
                     "value; set extraction.infinity = true, and fit the files in infinity/");
  }
  const relativity::KerrMode a = line->mode, b = *line->second_parent;
  const io::Multipole child = options.mode.empty() ? io::Multipole{a.l + b.l, a.m + b.m}
                                                   : io::parse_multipole(options.mode);
  if (child.m != a.m + b.m) {
    throw InputError("--mode ", options.mode, " cannot hold the child of ", options.quadratic,
                     "; give m = ", a.m + b.m);
  }
  relativity::QuadraticOptions rule;
  std::vector<io::Waveform> waves;
  for (const io::Multipole mode : {{a.l, a.m}, {b.l, b.m}, child}) {
    options.mode = message(mode.l, ",", mode.m);
    const Source source = read_source(options);
    rule.psi4 = holds_psi4(source, options);
    waves.push_back(source.wave);
  }
  rule.delay = options.delay;
  print_fit(QuadraticReport{fit_waveforms(*line, child.l, waves, spectrum, rule), to_string(*line),
                            child.l, child.m, spectrum.mass(), spectrum.spin()},
            options.json);
}

}  // namespace

void fit_file(const FitOptions& options) {
  // This refuses a bad --l or --mass before the work.
  relativity::quasinormal_frequencies(options.l.value_or(2), 0, options.mass.value_or(1));
  const std::filesystem::path path = options.files[0];
  std::error_code unreadable;
  const Provenance run =
      read_provenance(is_directory(path, unreadable) ? path : path.parent_path());
  const Hole hole = run.ringing_hole().value_or(Hole{});
  const relativity::KerrSpectrum spectrum(options.mass.value_or(hole.mass),
                                          options.spin.value_or(hole.spin));
  if (!options.quadratic.empty()) return fit_quadratic(options, spectrum, run);
  (options.fixed.empty() ? fit_free : fit_fixed)(options, read_source(options), spectrum);
}

}  // namespace hexaspire::driver
