#pragma once

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hexaspire/evolve/harmonic_sphere.hpp"
#include "hexaspire/evolve/layers.hpp"
#include "hexaspire/io/file.hpp"
#include "hexaspire/io/hdf5.hpp"
#include "hexaspire/io/xdmf.hpp"

namespace hexaspire::io {

/// Names the next `components` numbers of a system's fields. As many as the mesh has dimensions
/// make a vector; any other group is written as the scalars name_0, name_1 and so on.
struct FieldName {
  std::string name;
  int components = 1;
};

namespace detail {

/// The arrays for so many numbers at each point.
inline std::vector<FieldArray> field_arrays(int count, int dimension,
                                            const std::vector<FieldName>& names) {
  long long total = 0;
  for (const FieldName& group : names) {
    if (group.name.empty() || group.components < 1) {
      throw InputError("the field \"", group.name, "\" has ", group.components,
                       " components. Give each field a name and at least one component.");
    }
    total += group.components;
  }
  if (total != count) {
    throw InputError("the field names cover ", total, " components, but the system has ", count,
                     ". Name them all, in the order of their declaration.");
  }

  std::vector<FieldArray> arrays;
  const auto add = [&](std::string name, int width) {
    // Other characters have a meaning in XML or in HDF5 paths.
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return c < 128 && !std::isalnum(c); }, '_');
    if (std::any_of(arrays.begin(), arrays.end(), [&](const auto& a) { return a.name == name; })) {
      throw InputError("two fields would be stored as \"", name, "\". Rename one.");
    }
    arrays.push_back({name, arrays.empty() ? 0 : arrays.back().first + arrays.back().width, width});
  };
  for (const FieldName& group : names) {
    if (group.components == 1 || group.components == dimension) {
      add(group.name, group.components);
    } else {
      for (int c = 0; c < group.components; ++c) add(message(group.name, '_', c), 1);
    }
  }
  return arrays;
}

/// A harmonic shell is written on even steps in θ and φ, which close at the poles and at the seam.
inline std::vector<sphere::Angles> closed_lattice(const sphere::HarmonicGrid& grid,
                                                  std::array<std::size_t, 3>& extents) {
  const int steps = std::max(6, grid.degree() / 2 + 3) * 2;
  extents[2] = steps + 1;
  extents[1] = 2 * steps + 1;
  std::vector<sphere::Angles> angles;
  for (int j = 0; j <= 2 * steps; ++j) {
    for (int i = 0; i <= steps; ++i)
      angles.push_back({std::numbers::pi * i / steps, std::numbers::pi * j / steps});
  }
  return angles;
}

template <int Dim>
StructuredBlock structure(const Block<Dim>& block) {
  StructuredBlock result{block.name, {1, 1, 1}};
  for (int a = 0; a < Dim; ++a) result.extents[2 - a] = block.points[a];
  if (block.harmonics) closed_lattice(*block.harmonics, result.extents);
  return result;
}

/// The points of a layer as they are written. Collective.
template <class System, int Dim>
std::vector<SurfacePoint<System, Dim>> written_points(const Problem<System, Dim>& problem,
                                                      const State& u, int b, int layer) {
  const Section section{b, static_cast<double>(layer)};
  if constexpr (Dim == 3) {
    std::array<std::size_t, 3> extents{};
    if (const auto& grid = problem.mesh()[b].harmonics)
      return at_angles(problem, u, section, closed_lattice(*grid, extents));
  }
  return surface(problem, u, {section});
}

/// Writes one array out of a block's values, which are `stride` numbers for each point.
inline void write_array(const h5::Group& group, const StructuredBlock& block,
                        const FieldArray& array, const std::vector<double>& values, int stride) {
  h5::Shape shape(block.extents.begin(), block.extents.end());
  if (array.is_vector()) shape.push_back(3);
  const std::size_t points = values.size() / stride, padded = array.is_vector() ? 3 : 1;
  std::vector<double> packed(points * padded);
  for (std::size_t p = 0; p < points; ++p) {
    std::copy_n(&values[p * stride + array.first], array.width, &packed[p * padded]);
  }
  group.write(array.name, shape, packed.data());
}

}  // namespace detail

/// An observer that writes the fields on the whole mesh as HDF5, for ParaView to open through
/// fields.xdmf. That file lists only finished frames, so it is readable at any moment.
/// Harmonic shells are written as whole spheres, whatever their symmetry.
/// Collective; the root rank writes. Copies add to the same series.
class FieldWriter {
 public:
  /// The first frame starts a new series, which replaces any other in the directory.
  explicit FieldWriter(std::filesystem::path directory, std::vector<FieldName> names = {})
      : directory_(std::move(directory)), names_(std::move(names)) {}

  /// Goes on after the first frames in the directory, which have these times. Later ones are
  /// replaced.
  void resume(std::vector<double> times) { series_->times = std::move(times); }

  /// A frame at the time of the last one replaces it. Without names, each field is a scalar under
  /// the system's name for it.
  template <class System, int Dim>
  void operator()(const Problem<System, Dim>& problem, const State& u, double t) const {
    problem.check(u);
    std::vector<FieldName> names = names_;
    for (int f = 0; names_.empty() && f < field_count<System>; ++f)
      names.push_back({field_name(problem.system(), f)});
    if (problem.mesh().has_harmonics())
      return write_values(problem, u, t, names, [](const auto& at) { return at.u; });
    write_frame(problem.mesh(), problem.communicator(), t, names, field_count<System>,
                [&](int b, int layer) { return gather_layer(problem, u, b, layer); });
  }

  /// Writes what `derive` makes of each `SurfacePoint` in place of the fields: a struct of doubles
  /// that the names describe.
  template <class System, int Dim, std::invocable<const SurfacePoint<System, Dim>&> Derive>
  void operator()(const Problem<System, Dim>& problem, const State& u, double t,
                  const Derive& derive) const {
    write_values(problem, u, t, names_, derive);
  }

 private:
  struct Written {
    std::vector<double> times;
    std::vector<detail::StructuredBlock> blocks;  ///< none until this writer has added a frame
  };

  template <class System, int Dim, class Derive>
  void write_values(const Problem<System, Dim>& problem, const State& u, double t,
                    const std::vector<FieldName>& names, const Derive& derive) const {
    using Values = std::invoke_result_t<Derive, const SurfacePoint<System, Dim>&>;
    constexpr int count = sizeof(Values) / sizeof(double);  // NOLINT(*-sizeof-*): 1 for a scalar
    write_frame(problem.mesh(), problem.communicator(), t, names, count, [&](int b, int layer) {
      const auto points = detail::written_points(problem, u, b, layer);
      std::vector<double> flat(points.size() * count);
      problem.communicator().run_collectively([&] {
        parallel_for(
            points.size(),
            [&](std::size_t p) {
              const Values values = derive(points[p]);
              std::copy_n(components(values).data(), count, &flat[p * count]);
            },
            64);
      });
      return flat;
    });
  }

  /// `layer_values` gives `count` numbers for each point.
  template <int Dim>
  void write_frame(const Mesh<Dim>& mesh, const Communicator& ranks, double t,
                   const std::vector<FieldName>& names, int count,
                   FunctionRef<std::vector<double>(int block, int layer)> layer_values) const {
    const auto arrays = detail::field_arrays(count, Dim, names);
    std::vector<detail::StructuredBlock> blocks;
    for (const auto& block : mesh.blocks()) blocks.push_back(detail::structure(block));
    const std::size_t frame = frame_at(t, blocks);
    const std::filesystem::path path = directory_ / detail::frame_file(frame);
    const std::filesystem::path draft = path.string() + ".part";

    std::optional<h5::File> file;
    ranks.run_on_root([&] {
      if (series_->times.empty()) start(mesh);
      file = h5::File::create(draft);
      file->set_attribute("time", t);
    });
    for (int b = 0; b < mesh.size(); ++b) {
      std::vector<double> values;
      for (int layer = 0; layer < mesh[b].layers(); ++layer) {
        const std::vector<double> part = layer_values(b, layer);
        values.insert(values.end(), part.begin(), part.end());
      }
      ranks.run_on_root([&] {
        const h5::Group group = file->create_group(detail::block_group(b));
        for (const detail::FieldArray& array : arrays) {
          detail::write_array(group, blocks[b], array, values, count);
        }
      });
    }
    ranks.run_on_root([&] {
      file->close();
      replace_file(draft, path);
    });

    std::vector<double>& times = series_->times;
    times.resize(frame);
    times.push_back(t);
    series_->blocks = blocks;
    ranks.run_on_root([&] {
      std::vector<std::string> frames(times.size());
      for (std::size_t n = 0; n < times.size(); ++n)
        frames[n] = detail::xdmf_frame(blocks, arrays, n, times[n]);
      write_file(directory_ / "fields.xdmf", detail::xdmf_document(frames));
    });
  }

  std::size_t frame_at(double t, const std::vector<detail::StructuredBlock>& blocks) const {
    if (!std::isfinite(t))
      throw InputError("cannot write fields at t = ", t, ". Give a finite time.");
    const std::vector<double>& times = series_->times;
    if (times.empty()) return 0;
    if (t < times.back() || (!series_->blocks.empty() && blocks != series_->blocks)) {
      throw InputError("the fields at t = ", t, " do not continue those in ", directory_.string(),
                       ", which reach t = ", times.back(),
                       ". An earlier time or another mesh needs a new FieldWriter.");
    }
    return times.size() - (t == times.back() ? 1 : 0);
  }

  template <int Dim>
  void start(const Mesh<Dim>& mesh) const {
    make_directory(directory_);
    write_file(directory_ / "fields.xdmf", detail::xdmf_document({}));
    h5::File file = h5::File::create(directory_ / "mesh.h5");
    for (int b = 0; b < mesh.size(); ++b) {
      std::vector<double> positions;
      for (int layer = 0; layer < mesh[b].layers(); ++layer) {
        const auto add = [&](const Vec<double, Dim>& x) {
          for (int k = 0; k < 3; ++k) positions.push_back(k < Dim ? x[k] : 0);
        };
        for (int p = 0; !mesh[b].harmonics && p < mesh[b].layer_size(); ++p)
          add(geometry_at(mesh[b], mesh[b].index(p, layer)).x);
        if constexpr (Dim == 3) {
          if (!mesh[b].harmonics) continue;
          std::array<std::size_t, 3> extents{};
          for (const sphere::Angles& at : detail::closed_lattice(*mesh[b].harmonics, extents)) {
            add(hexaspire::detail::geometry_at_angles(mesh[b], at, layer).x);
          }
        }
      }
      const h5::Group group = file.create_group(detail::block_group(b));
      group.set_attribute("name", mesh[b].name);
      detail::write_array(group, detail::structure(mesh[b]), {"x", 0, 3}, positions, 3);
    }
    file.close();
  }

  std::filesystem::path directory_;
  std::vector<FieldName> names_;
  std::shared_ptr<Written> series_ = std::make_shared<Written>();
};

}  // namespace hexaspire::io
