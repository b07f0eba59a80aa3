#include "analysis/ringdown_fit.hpp"

#include "hexaspire/relativity/ringdown.hpp"

namespace hexaspire::driver {

relativity::RingdownFit fit_waveform(const io::Waveform& wave,
                                     const relativity::RingdownOptions& options) {
  return relativity::fit_ringdown(wave.times, wave.values, options);
}

}  // namespace hexaspire::driver
