#pragma once

// A file may hold many waveforms: modes, radii or detectors. This is how one is chosen.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "hexaspire/formats/mode_label.hpp"
#include "hexaspire/formats/waveform.hpp"

namespace hexaspire::io {

/// Which waveform to read. Only what the files leave open need be given.
struct WaveformChoice {
  /// One of the names that an error lists, or a part of an HDF5 path, or "l2_m2_r100".
  std::string dataset = {};
  ModeLabel label = {};
  std::vector<std::string> columns = {};     ///< one or two, by name or counting from 1
  std::string time_column = {};              ///< likewise
  bool amplitude_phase = false;              ///< the two columns are A and φ of A exp(iφ)
  std::optional<Multipole> usual_mode = {};  ///< taken if the rest leaves several modes
};

/// A waveform, and how it was read.
struct WaveformReading {
  Waveform wave;
  std::string origin = {};   ///< the file, and the dataset in it
  std::string columns = {};  ///< which were taken as time and data, in words
  ModeLabel label = {};
  std::vector<std::string> notes = {};  ///< what a user should know about the reading
};

namespace detail {

/// One waveform in one file, which is read when asked for.
struct Channel {
  std::string name;  ///< the same in all restart segments
  ModeLabel label;
  std::function<WaveformReading()> read;
};

/// Whatever `label` knows agrees with what is wanted. Names round radii to two decimals.
inline bool agrees(const ModeLabel& label, const ModeLabel& wanted) {
  return (!wanted.mode || !label.mode || label.mode == wanted.mode) &&
         (!wanted.radius || !label.radius || std::abs(*label.radius - *wanted.radius) < 0.00501) &&
         (!wanted.detector || label.detector == wanted.detector);
}

/// Whether `dataset` is a run of components of the channel's name, or spells its label.
inline bool answers_to(const Channel& channel, const std::string& dataset) {
  const std::string path = "/" + channel.name + "/", wanted(trim(dataset, "/"));
  for (const char* ending : {"/", ".dir/", ".dat/"}) {
    if (path.find(message("/", wanted, ending)) != std::string::npos) return true;
  }
  const ModeLabel label{multipole_in(dataset), radius_in(dataset)};
  if (has(dataset, '/') || label == ModeLabel{}) return false;
  return agrees(channel.label, label) && (!label.mode || channel.label.mode) &&
         (!label.radius || channel.label.radius);
}

inline std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most_shown = 40;
  std::string list;
  for (std::size_t k = 0; k < names.size() && k <= most_shown; ++k) {
    list += (k == 0 ? "" : ", ") + (k < most_shown ? names[k] : "...");
  }
  return list;
}

inline std::vector<std::string> distinct_names(const std::vector<Channel>& channels) {
  std::set<std::string> seen;
  std::vector<std::string> names;
  for (const Channel& channel : channels) {
    if (seen.insert(channel.name).second) names.push_back(channel.name);
  }
  return names;
}

/// The options that tell these channels apart, with their values, and then all the names.
inline std::string offer(const std::vector<Channel>& channels) {
  std::vector<std::string> modes, radii, detectors;
  const auto add = [](std::vector<std::string>& list, const std::string& value) {
    if (std::find(list.begin(), list.end(), value) == list.end()) list.push_back(value);
  };
  for (const Channel& channel : channels) {
    const ModeLabel& label = channel.label;
    if (label.mode) add(modes, message(label.mode->l, ",", label.mode->m));
    if (label.radius) add(radii, message(*label.radius));
    if (label.detector) add(detectors, message(*label.detector));
  }
  std::string text;
  if (modes.size() > 1) text += "a mode (as in --mode " + modes.back() + "), ";
  if (radii.size() > 1) text += "a radius (--radius " + listed(radii) + "), ";
  if (detectors.size() > 1) text += "a detector (--detector " + listed(detectors) + "), ";
  return (text.empty() ? "" : "choose " + text + "or ") +
         "name one with --dataset: " + listed(distinct_names(channels));
}

/// The segments of the one waveform that is wanted. `origin` names the files in errors.
inline std::vector<Channel> choose_channel(const std::vector<Channel>& channels,
                                           const WaveformChoice& choice,
                                           const std::string& origin) {
  const auto named = [&](const Channel& channel) { return channel.name == choice.dataset; };
  const bool exact = std::any_of(channels.begin(), channels.end(), named);
  std::vector<Channel> kept;
  for (const Channel& channel : channels) {
    const bool fits =
        choice.dataset.empty() || (exact ? named(channel) : answers_to(channel, choice.dataset));
    if (fits && agrees(channel.label, choice.label)) kept.push_back(channel);
  }
  // A waveform that is known to be the wanted one outranks those that only might be.
  const auto unproven = [&](const Channel& channel) {
    return (choice.label.mode && !channel.label.mode) ||
           (choice.label.radius && !channel.label.radius);
  };
  if (!std::all_of(kept.begin(), kept.end(), unproven)) std::erase_if(kept, unproven);
  const auto unusual = [&](const Channel& channel) {
    return choice.usual_mode && channel.label.mode != choice.usual_mode;
  };
  if (!std::all_of(kept.begin(), kept.end(), unusual)) std::erase_if(kept, unusual);
  if (kept.empty()) {
    const std::string label = to_string(choice.label);
    const bool single = channels.size() == 1 && channels[0].name.empty();
    throw InputError(origin, " has no dataset ", choice.dataset,
                     choice.dataset.empty() || label.empty() ? "" : " with ", label, "; ",
                     single ? "it holds one waveform, so leave the choice out (--dataset is for "
                              "HDF5 files and tables of several waveforms)"
                            : offer(channels));
  }
  if (const std::size_t count = distinct_names(kept).size(); count > 1) {
    throw InputError(origin, " holds ", count, " waveforms; ", offer(kept));
  }
  return kept;
}

}  // namespace detail
}  // namespace hexaspire::io
