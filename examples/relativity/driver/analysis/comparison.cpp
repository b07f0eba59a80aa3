#include "analysis/comparison.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "analysis/ringdown_fit.hpp"
#include "hexaspire/formats/mode_reader.hpp"

namespace hexaspire::driver {
namespace {

using ModeNames = std::vector<io::ModeName>;

/// The endings of a variable's name, and the methods of Pazos et al. (2006) that they stand for.
constexpr std::array<std::pair<const char*, const char*>, 4> methods{
    {{"", "generalized I"},
     {"KerrSchild", "generalized II"},
     {"Schwarzschild", "Schwarzschild"},
     {"Minkowski", "Minkowski"}}};

std::string key(const io::ModeName& mode) {
  return message(mode.variable, "_l", mode.l, "_m", mode.m);
}

bool lists(const ModeNames& modes, const io::ModeName& mode) {
  return std::any_of(modes.begin(), modes.end(), [&](const io::ModeName& other) {
    return other.l == mode.l && other.m == mode.m && other.radius == mode.radius &&
           other.variable == mode.variable;
  });
}

double peak(const io::Waveform& wave) {
  double largest = 0;
  for (const auto& value : wave.values) largest = std::max(largest, std::abs(value));
  return largest;
}

/// The master functions, or else whatever another code wrote. Negative m adds nothing to a picture.
ModeNames candidates(const ModeNames& all, const std::string& wanted) {
  const auto is_master = [](const io::ModeName& mode) {
    return mode.variable == "PhiOdd" || mode.variable == "PhiEven";
  };
  const bool has_masters = std::any_of(all.begin(), all.end(), is_master);
  ModeNames kept = all;
  std::erase_if(kept, [&](const io::ModeName& mode) {
    if (!wanted.empty()) return key(mode) != wanted;
    return (has_masters && !is_master(mode)) ||
           (mode.m < 0 && lists(all, {mode.variable, mode.l, -mode.m, mode.radius}));
  });
  return kept;
}

/// The keys of up to three modes, strongest first.
std::vector<std::string> strongest(const std::filesystem::path& directory, const ModeNames& modes,
                                   double least_share) {
  std::map<std::string, double> peaks;
  for (const io::ModeName& mode : modes) {
    // A spinning hole's stationary field is no wave.
    io::Waveform wave = io::read_mode(directory, mode);
    const std::complex<double> rest =
        mode.m == 0 && wave.values.size() > 1 ? wave.values.front() : 0;
    for (std::complex<double>& value : wave.values) value -= rest;
    peaks[key(mode)] = std::max(peaks[key(mode)], peak(wave));
  }
  std::vector<std::string> keys;
  keys.reserve(peaks.size());
  for (const auto& entry : peaks) keys.push_back(entry.first);
  std::stable_sort(keys.begin(), keys.end(),
                   [&](const auto& a, const auto& b) { return peaks[a] > peaks[b]; });
  while (keys.size() > 3 || (keys.size() > 1 && peaks[keys.back()] <= least_share * peaks[keys[0]]))
    keys.pop_back();
  return keys;
}

/// The polynomial through the eight nearest samples. It is exact at a sample.
std::complex<double> interpolate(const io::Waveform& wave, double t) {
  const std::vector<double>& times = wave.times;
  const std::size_t count = std::min<std::size_t>(8, times.size());
  const std::size_t above = std::lower_bound(times.begin(), times.end(), t) - times.begin();
  const std::size_t first = std::min(above - std::min(above, count / 2), times.size() - count);
  std::complex<double> sum = 0;
  for (std::size_t j = first; j < first + count; ++j) {
    double weight = 1;
    for (std::size_t k = first; k < first + count; ++k) {
      if (k != j) weight *= (t - times[k]) / (times[j] - times[k]);
    }
    sum += weight * wave.values[j];
  }
  return sum;
}

MethodError measure(const char* method, const io::Waveform& wave, const io::Waveform& exact) {
  MethodError error{method, {}, {}};
  const double scale = peak(exact);
  for (std::size_t i = 0; i < wave.times.size() && scale > 0; ++i) {
    const double t = wave.times[i];
    if (t < exact.times.front() || t > exact.times.back()) continue;
    error.times.push_back(t);
    error.fractions.push_back(std::abs(wave.values[i] - interpolate(exact, t)) / scale);
    error.largest = std::max(error.largest, error.fractions.back());
  }
  return error;
}

void add_errors(Comparison& result, const std::filesystem::path& directory, const ModeNames& all) {
  for (const auto& method : methods) {
    io::ModeName mode = result.mode;
    mode.variable += method.first;
    if (!lists(all, mode)) continue;
    const char* name = mode.variable.starts_with("Phi") ? method.second : "extracted";
    MethodError error = measure(name, io::read_mode(directory, mode), result.exact);
    if (!error.times.empty()) result.errors.push_back(std::move(error));
  }
}

}  // namespace

std::vector<std::vector<Comparison>> compare(const std::filesystem::path& directory,
                                             const std::optional<std::filesystem::path>& reference,
                                             const std::string& wanted) {
  const ModeNames all = io::list_modes(directory);
  if (all.empty()) {
    throw InputError(directory.string(),
                     " holds no waveforms (mp_*.h5 or mp_*.asc); give the output "
                     "directory of evolve, reference, extract or infinity");
  }
  const ModeNames modes = candidates(all, wanted);
  if (modes.empty()) {
    throw InputError(directory.string(), " has no mode ", wanted, "; name one like ", key(all[0]));
  }
  const ModeNames exact = reference ? io::list_modes(*reference) : ModeNames{};
  ModeNames shared = modes;
  std::erase_if(shared, [&](const io::ModeName& mode) { return !lists(exact, mode); });
  if (reference && shared.empty()) {
    throw InputError(reference->string(), " shares no mode and radius with ", directory.string(),
                     "; run `hexaspire reference` on the same parameter file");
  }
  // A reference has no numerical noise to take for a weak mode.
  const std::vector<std::string> keys =
      reference ? strongest(*reference, shared, 1e-6) : strongest(directory, modes, 1e-2);
  std::vector<std::vector<Comparison>> groups(keys.size());
  for (const io::ModeName& mode : modes) {
    const std::size_t rank = std::find(keys.begin(), keys.end(), key(mode)) - keys.begin();
    if (rank == keys.size()) continue;
    Comparison result{mode, io::read_mode(directory, mode), {}, {}, {}};
    if (lists(exact, mode)) {
      result.exact = io::read_mode(*reference, mode);
      add_errors(result, directory, all);
    }
    try {
      result.fit = fit_waveform(result.wave);
    } catch (const RunError&) {
      // The run has not reached its ringdown, and the table says so.
    }
    groups[rank].push_back(std::move(result));
  }
  return groups;
}

}  // namespace hexaspire::driver
