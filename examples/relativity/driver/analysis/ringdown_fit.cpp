#include "analysis/ringdown_fit.hpp"

#include "hexaspire/relativity/ringdown/amplitudes.hpp"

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

}  // namespace hexaspire::driver
