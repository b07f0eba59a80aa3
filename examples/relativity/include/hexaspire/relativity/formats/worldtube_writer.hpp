#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "hexaspire/io/series.hpp"
#include "hexaspire/relativity/formats/detail/worldtube_fields.hpp"
#include "hexaspire/relativity/formats/spec_format.hpp"
#include "hexaspire/relativity/formats/worldtube_order.hpp"
#include "hexaspire/sphere/projector.hpp"

namespace hexaspire::relativity {

/// Writes the metric on a sphere as a CCE worldtube, in the modal layout. SpECTRE has read
/// ascending m since late 2024; its earlier versions and SpEC read descending m. It checkpoints and
/// resumes like any `io::Series`, and needs HDF5.
class WorldtubeWriter : public io::Series {
 public:
  /// Cartesian components are kept to `l_max`, which holds waves to `l_max` − 2.
  WorldtubeWriter(const std::filesystem::path& directory, double radius,
                  const sphere::Quadrature& quadrature, int l_max, std::size_t resume_rows = 0,
                  MOrder order = MOrder::ascending)
      : WorldtubeWriter(directory, file_name(radius), sphere::Projector(quadrature, 0, l_max),
                        resume_rows, order) {}

  /// Such as "CceR0100.h5". The name is the only record of the radius.
  static std::string file_name(double radius) { return "Cce" + spec::radius_label(radius) + ".h5"; }

  /// `metric` is given at the nodes of the quadrature.
  void append(double time, std::span<const MetricOnSphere> metric) {
    std::vector<detail::WorldtubePoint> points(metric.size());
    for (std::size_t p = 0; p < metric.size(); ++p) points[p] = detail::to_worldtube(metric[p]);
    std::vector<double> row, values(points.size());
    for (std::size_t field = 0; field < detail::worldtube_fields; ++field) {
      for (std::size_t p = 0; p < points.size(); ++p) values[p] = points[p][field];
      const sphere::Modes modes = projector_.project(values);
      for (int l = 0; l <= modes.l_max(); ++l) {
        for (int m = -l; m <= l; ++m) {
          row.insert(row.end(), {modes(l, sign_ * m).real(), modes(l, sign_ * m).imag()});
        }
      }
    }
    Series::append(time, row);
  }

 private:
  WorldtubeWriter(const std::filesystem::path& directory, const std::string& name,
                  sphere::Projector projector, std::size_t resume_rows, MOrder order)
      : Series(directory, name, {layout(name, projector.l_max(), sign(order))}, resume_rows),
        projector_(std::move(projector)),
        sign_(sign(order)) {}

  static int sign(MOrder order) { return order == MOrder::ascending ? 1 : -1; }

  static io::SeriesFile layout(const std::string& name, int l_max, int sign) {
    std::vector<std::string> legend{"time"};
    for (int l = 0; l <= l_max; ++l) {
      for (int m = -l; m <= l; ++m) {
        for (const char* part : {"Re(", "Im("})
          legend.push_back(message(part, l, ",", sign * m, ")"));
      }
    }
    io::SeriesFile file{name, {}, [](const h5::File& root) {
                          spec::write_version_history(
                              root, "d54f09c4380a4e63aea3b5e6f6803167218a4cbe",
                              "Bugfix in CCE radial derivatives (ticket 1096).");
                        }};
    for (std::size_t field = 0; field < detail::worldtube_fields; ++field) {
      file.tables.push_back(
          {detail::worldtube_field_name(field) + ".dat", legend.size() - 1, legend});
    }
    return file;
  }

  sphere::Projector projector_;
  int sign_;  ///< of the step in m from one column to the next
};

}  // namespace hexaspire::relativity
