#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hexaspire/formats/waveform.hpp"
#include "hexaspire/relativity/formats/worldtube_reader.hpp"

namespace hexaspire::driver {

/// The restart segments of one sphere, joined. Only one of their files is open at a time.
class WorldtubeSphere {
 public:
  explicit WorldtubeSphere(double radius) : radius_(radius) {}

  /// Segments count in the order of their first times, and at equal ones in the order given.
  void add(const std::string& path, const relativity::WorldtubeReader& reader,
           relativity::WorldtubeOptions options) {
    options.m_order = reader.m_order().used;
    options.node_order = reader.node_order().used;
    options.conjugation = reader.conjugation().used;
    options.ring_order = reader.ring_order().used;
    const auto later = [&](const Segment& other) { return other.times[0] > reader.times()[0]; };
    segments_.insert(std::find_if(segments_.begin(), segments_.end(), later),
                     {path, options, reader.times()});
  }

  /// Where times overlap or run backwards, the later rows win. Returns how many gave way.
  std::size_t join() {
    std::vector<double> all;
    for (const Segment& segment : segments_)
      all.insert(all.end(), segment.times.begin(), segment.times.end());
    rows_ = io::rows_after_restarts(all);
    times_.clear();
    for (const std::size_t row : rows_) times_.push_back(all[row]);
    return all.size() - rows_.size();
  }

  double radius() const { return radius_; }
  const std::vector<double>& times() const { return times_; }

  /// The index of a time, up to round-off.
  std::optional<std::size_t> find(double time) const {
    const double slack = 1e-13 * std::abs(time);
    const auto found = std::lower_bound(times_.begin(), times_.end(), time - slack);
    if (found == times_.end() || *found > time + slack) return {};
    return found - times_.begin();
  }

  relativity::Waves extract(std::size_t index, int l_max) {
    std::size_t segment = 0, row = rows_[index];
    while (row >= segments_[segment].times.size()) row -= segments_[segment++].times.size();
    if (!reader_ || segment != open_segment_) {
      reader_.emplace(segments_[segment].path, segments_[segment].options);
      extractor_.emplace(reader_->quadrature(), l_max);
      open_segment_ = segment;
    }
    relativity::Waves waves = extractor_->extract(radius_, reader_->read(row));
    if (!std::isfinite(std::abs(waves.odd(2, 0)) + std::abs(waves.even(2, 0)))) {
      throw InputError(segments_[segment].path, " gives no finite waves at t = ", times_[index],
                       "; its metric is not near a spherical one there, so remove those rows");
    }
    return waves;
  }

 private:
  struct Segment {
    std::string path;
    relativity::WorldtubeOptions options;
    std::vector<double> times;
  };

  double radius_;
  std::vector<Segment> segments_;
  std::vector<std::size_t> rows_;  ///< counted through all segments
  std::vector<double> times_;
  std::size_t open_segment_ = 0;
  std::optional<relativity::WorldtubeReader> reader_;
  std::optional<relativity::Extractor> extractor_;
};

}  // namespace hexaspire::driver
