#pragma once

#include "hexaspire/formats/waveform.hpp"
#include "hexaspire/relativity/kerr/spectrum.hpp"
#include "hexaspire/relativity/ringdown/types.hpp"

namespace hexaspire::driver {

/// `relativity::fit_ringdown`, compiled once, since Eigen takes long.
relativity::RingdownFit fit_waveform(const io::Waveform& wave,
                                     const relativity::RingdownOptions& options = {});

/// `relativity::fit_amplitudes`, likewise.
relativity::AmplitudeFit fit_waveform(const io::Waveform& wave,
                                      const std::vector<std::complex<double>>& frequencies,
                                      const relativity::AmplitudeOptions& options);

/// `relativity::quadratic_ratio` of the two parents' waves and the child's, likewise.
relativity::QuadraticRatio fit_waveforms(const relativity::SpectralLine& line, int child_l,
                                         const std::vector<io::Waveform>& waves,
                                         relativity::KerrSpectrum& spectrum,
                                         const relativity::QuadraticOptions& options);

}  // namespace hexaspire::driver
