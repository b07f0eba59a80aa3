#include "commands/qnm.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "hexaspire/relativity/kerr/spectrum.hpp"

namespace hexaspire::driver {

void print_quasinormal_mode(const QnmOptions& options) {
  const relativity::KerrMode mode{options.l, options.m.value_or(options.l), options.n,
                                  options.mirror};
  if (mode.n > 100 && mode.n < 1000) {
    fmt::print(stderr, "note: each of the {} lower overtones is found first, which takes long\n",
               mode.n);
  }
  const relativity::KerrEigenvalues found =
      relativity::QuasinormalSequence(mode).at(options.spin, options.mass);
  const std::complex<double> omega = found.omega, constant = found.separation_constant;
  if (mode.l == 2 && mode.n > 7 && options.spin != 0) {
    fmt::print(stderr,
               "note: an overtone keeps the n that it has without spin; tables that count the two "
               "branches from n = 8 apart, or leave them out, number it otherwise\n");
  }
  if (options.json) {
    const nlohmann::ordered_json result{{"omega_re", omega.real()},
                                        {"omega_im", omega.imag()},
                                        {"separation_constant_re", constant.real()},
                                        {"separation_constant_im", constant.imag()},
                                        {"l", mode.l},
                                        {"m", mode.m},
                                        {"n", mode.n},
                                        {"mirror", mode.mirror},
                                        {"spin", options.spin},
                                        {"mass", options.mass}};
    fmt::print("{}\n", result.dump(2));
    return;
  }
  fmt::print("Mode {} of a hole with M = {:g} and spin {:g}, as exp(-iωt + imφ)\n", to_string(mode),
             options.mass, options.spin);
  fmt::print("  ω = {:.12g} {:+.12g}i\n  A = {:.12g} {:+.12g}i (the angular separation constant)\n",
             omega.real(), omega.imag(), constant.real(), constant.imag());
}

}  // namespace hexaspire::driver
