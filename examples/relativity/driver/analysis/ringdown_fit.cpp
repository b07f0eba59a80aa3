#include "analysis/ringdown_fit.hpp"

#include "hexaspire/relativity/ringdown/quadratic.hpp"

namespace hexaspire::driver {

relativity::RingdownFit fit_waveform(const io::Waveform& wave,
                                     const relativity::RingdownOptions& options) {
  return relativity::fit_ringdown(wave.times, wave.values, options);
}

relativity::AmplitudeFit fit_waveform(const io::Waveform& wave,
                                      const std::vector<std::complex<double>>& frequencies,
                                      const relativity::AmplitudeOptions& options) {
  return relativity::fit_amplitudes(wave.times, wave.values, frequencies, options);
}

relativity::QuadraticRatio fit_waveforms(const relativity::SpectralLine& line, int child_l,
                                         const std::vector<io::Waveform>& waves,
                                         relativity::KerrSpectrum& spectrum,
                                         const relativity::QuadraticOptions& options) {
  return relativity::quadratic_ratio(line, child_l, waves.at(0), waves.at(1), waves.at(2), spectrum,
                                     options);
}

}  // namespace hexaspire::driver
