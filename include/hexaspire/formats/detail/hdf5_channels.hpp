#pragma once

// The waveforms in an HDF5 file: tables at any depth, and the amplitudes and phases of the LVC.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "hexaspire/formats/detail/spline.hpp"
#include "hexaspire/formats/detail/table_channels.hpp"
#include "hexaspire/formats/mode_reader.hpp"

namespace hexaspire::io::detail {

inline std::vector<double> read_column(const h5::Dataset& dataset) {
  std::vector<double> values = dataset.read();
  const auto finite = [](double value) { return std::isfinite(value); };
  if (values.size() < 2 || !std::all_of(values.begin(), values.end(), finite)) {
    throw InputError(dataset.location(), " must hold at least two numbers, all of them finite");
  }
  return values;
}

/// An amplitude or phase of the LVC's format: a group with the points X and Y of a spline, or the
/// values at NRtimes.
struct Curve {
  std::vector<double> x, y;
  std::size_t degree = Spline::max_degree;

  Curve(const h5::Group& parent, const std::string& name) {
    const bool spline = parent.has_group(name);
    x = read_column(parent.dataset(spline ? name + "/X" : "NRtimes"));
    y = read_column(parent.dataset(spline ? name + "/Y" : name));
    if (spline && parent.contains(name + "/deg")) {
      for (const int stored : parent.dataset(name + "/deg").read<int>()) degree = stored;
    }
    if (x.size() != y.size() || rows_after_restarts(x).size() != x.size()) {
      throw InputError(name, " in ", parent.location(), " has ", y.size(), " values for ", x.size(),
                       " times; it needs one for each, and the times must rise");
    }
  }
};

/// h = amp exp(i phase) at NRtimes or, in a file without them, at eight times between any two
/// points of the splines. `mode` is such as "l2_m2".
inline WaveformReading read_amplitude_phase(const h5::Group& parent, const std::string& mode) {
  const Curve amplitude(parent, "amp_" + mode), phase(parent, "phase_" + mode);
  std::vector<double> times;
  if (parent.has_dataset("NRtimes")) {
    times = read_column(parent.dataset("NRtimes"));
  } else {
    std::vector<double> points = amplitude.x;
    points.insert(points.end(), phase.x.begin(), phase.x.end());
    std::sort(points.begin(), points.end());
    for (std::size_t i = 1; i < points.size(); ++i) {
      for (int k = 0; k < 8 && points[i] > points[i - 1]; ++k) {
        times.push_back(points[i - 1] + (points[i] - points[i - 1]) * k / 8);
      }
    }
  }
  std::erase_if(times, [&](double t) {
    return t < std::max(amplitude.x.front(), phase.x.front()) ||
           t > std::min(amplitude.x.back(), phase.x.back());
  });
  if (times.empty()) {
    throw InputError("the amplitude and phase of ", mode, " in ", parent.location(),
                     " share no time with each other and with NRtimes");
  }
  const Spline size(amplitude.x, amplitude.y, amplitude.degree);
  const Spline angle(phase.x, phase.y, phase.degree);
  std::vector<std::complex<double>> values;
  values.reserve(times.size());
  for (const double t : times) values.push_back(size(t) * std::polar(1.0, angle(t)));
  return {after_restarts(times, values), mode + " in " + parent.location(),
          message("amp_", mode, " times exp(i phase_", mode, ")")};
}

/// The one waveform that `choice` picks from a dataset, whose legend may name its columns.
inline WaveformReading read_dataset(const h5::Group& parent, const std::string& name,
                                    const WaveformChoice& choice) {
  const h5::Dataset dataset = parent.dataset(name);
  Table table = read_table(dataset);
  if (dataset.has_attribute("Legend")) {
    table.names = dataset.attribute_values<std::string>("Legend");
    if (table.names.size() != table.columns.size()) table.names.clear();
  }
  if (parse_dataset_name(name) || name.starts_with("Y_l")) {
    table = with_multipole_header(std::move(table));
  }
  const std::vector<Channel> channels = table_channels({std::move(table)}, choice);
  const Channel chosen = choose_channel(channels, {{}, choice.label}, dataset.location())[0];
  return chosen.read();
}

/// A group with the datasets "real" and "imaginary", whose times are in `clock`.
inline WaveformReading read_separate_parts(const h5::Group& group, const h5::Group& clock) {
  const std::vector<double> times = read_column(clock.dataset("time"));
  const std::vector<double> real = read_column(group.dataset("real"));
  const std::vector<double> imaginary = read_column(group.dataset("imaginary"));
  if (real.size() != times.size() || imaginary.size() != times.size()) {
    throw InputError(group.location(), " has ", real.size(), " real and ", imaginary.size(),
                     " imaginary parts for ", times.size(), " times; it needs one for each");
  }
  std::vector<std::complex<double>> values(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) values[i] = {real[i], imaginary[i]};
  return {after_restarts(times, values), group.location(), "the datasets real and imaginary"};
}

/// A table is one channel, or one for each mode that its legend names.
inline void add_table(const std::shared_ptr<const h5::Group>& group, const std::string& name,
                      const Channel& whole, const WaveformChoice& choice,
                      std::vector<Channel>& channels) {
  const h5::Dataset dataset = group->dataset(name);
  const std::size_t before = channels.size();
  if (choice.columns.empty() && !whole.label.mode && dataset.has_attribute("Legend")) {
    std::set<std::string> seen;
    for (const std::string& column : dataset.attribute_values<std::string>("Legend")) {
      WaveformChoice one = choice;
      one.label = {multipole_in(column)};
      if (!one.label.mode || !seen.insert(to_string(one.label)).second) continue;
      channels.push_back({whole.name + "/" + to_string(one.label),
                          {one.label.mode, whole.label.radius},
                          [=] { return read_dataset(*group, name, one); }});
    }
  }
  if (channels.size() > before) return;
  channels.push_back({whole.name, whole.label, [=] { return read_dataset(*group, name, choice); }});
}

/// `clock` is the nearest group above that has a dataset "time".
inline void collect_channels(const std::shared_ptr<const h5::Group>& shared,
                             std::shared_ptr<const h5::Group> clock, const std::string& prefix,
                             int depth, const WaveformChoice& choice,
                             std::vector<Channel>& channels) {
  // Links can make a group its own member.
  constexpr int max_depth = 6;
  constexpr std::size_t max_channels = 200'000;
  const h5::Group& group = *shared;
  if (group.has_dataset("time")) clock = shared;
  if (clock && group.has_dataset("real") && group.has_dataset("imaginary")) {
    channels.push_back({std::string(trim(prefix, "/")),
                        {multipole_in(prefix), radius_in(prefix)},
                        [=] { return read_separate_parts(*shared, *clock); }});
  }
  for (const std::string& name : group.names()) {
    if (channels.size() == max_channels) return;
    const std::string path = prefix + name;
    const ModeLabel label{multipole_in(path), radius_in(path)};
    if (name.starts_with("amp_") && group.contains("phase_" + name.substr(4))) {
      channels.push_back({prefix + name.substr(4), label,
                          [=] { return read_amplitude_phase(*shared, name.substr(4)); }});
    } else if (group.has_group(name)) {
      if (depth < max_depth) {
        collect_channels(std::make_shared<const h5::Group>(group.group(name)), clock, path + "/",
                         depth + 1, choice, channels);
      }
    } else if (!name.ends_with(".ver") && group.has_dataset(name) &&
               group.dataset(name).shape().size() == 2) {
      add_table(shared, name, {path, label, {}}, choice, channels);
    }
  }
}

/// Where some tables are modes, the others are offered only to those who name them.
inline std::vector<Channel> hdf5_channels(const std::filesystem::path& path,
                                          const WaveformChoice& choice) {
  std::vector<Channel> channels;
  const auto file = std::make_shared<const h5::File>(h5::File::open(path));
  if (file->has_attribute("sxs_format") && file->has_dataset("data")) {
    throw InputError(path.string(),
                     " is in the compressed format of the SXS catalogue; convert it ",
                     "with the Python package sxs, as in sxs.waveforms.nrar.save(sxs.load(\"",
                     path.filename().string(), "\"), \"plain.h5\")");
  }
  collect_channels(file, nullptr, "", 0, choice, channels);
  const auto is_mode = [](const Channel& channel) { return channel.label.mode.has_value(); };
  if (std::any_of(channels.begin(), channels.end(), is_mode)) {
    std::erase_if(channels, [&](const Channel& channel) {
      return !is_mode(channel) && channel.name != trim(choice.dataset, "/");
    });
  } else {
    for (Channel& channel : channels) channel.label.mode = multipole_in(path.filename().string());
  }
  if (channels.empty()) {
    throw InputError(path.string(), " holds no waveform: it has no two-dimensional dataset with a ",
                     "row for each time, and no pair such as amp_l2_m2 and phase_l2_m2");
  }
  return channels;
}

}  // namespace hexaspire::io::detail
