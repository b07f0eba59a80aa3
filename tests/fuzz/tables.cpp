// Any bytes give a waveform of finite values at increasing times, or an InputError.

#include <cstdint>
#include <cstdlib>

#include "hexaspire/formats/waveform.hpp"
#include "hexaspire/io/mode_name.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace hexaspire;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (const auto mode = io::parse_file_name(bytes)) io::dataset_name(*mode);
  try {
    const io::Waveform wave = io::to_waveform(io::parse_table(io::decode_text(bytes, "x"), "x"));
    if (wave.times.empty() || wave.times.size() != wave.values.size()) std::abort();
    for (std::size_t i = 0; i < wave.times.size(); ++i) {
      const bool finite =
          std::isfinite(wave.values[i].real()) && std::isfinite(wave.values[i].imag());
      if (!finite || (i > 0 && !(wave.times[i] > wave.times[i - 1]))) std::abort();
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
