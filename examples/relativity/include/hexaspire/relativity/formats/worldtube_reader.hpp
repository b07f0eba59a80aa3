#pragma once

// Reads the CCE worldtubes of SpEC, SpECTRE and the Einstein Toolkit. It needs HDF5.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "hexaspire/io/number.hpp"
#include "hexaspire/relativity/formats/detail/worldtube_verdict.hpp"

namespace hexaspire::relativity {

/// Whatever is left empty is found from the file.
struct WorldtubeOptions {
  std::optional<double> radius = {};
  std::optional<MOrder> m_order = {};
  std::optional<NodeOrder> node_order = {};
  /// Multiplies radial derivatives by √(γ^ij n_i n_j), as early SpEC files need.
  bool repair_spec_derivatives = false;
  std::optional<Conjugation> conjugation = {};  ///< of modal data
  std::optional<RingOrder> ring_order = {};     ///< of nodal data
};

/// The order that is in use, and what the file says about it.
template <class Order>
struct OrderChoice {
  Order used;
  std::optional<Order> by_data = {};
  std::optional<Order> by_labels = {};
};

/// One worldtube file. Rows are read when asked for, so memory does not grow with the file. Of the
/// ways to read a row, it takes the one under which the mass is most nearly the same all over the
/// sphere. Ask `fits_no_reading` before you trust the data.
class WorldtubeReader {
 public:
  explicit WorldtubeReader(const std::filesystem::path& path, const WorldtubeOptions& options = {})
      : storage_(path),
        radius_(options.radius ? *options.radius : radius_in_name(path)),
        repair_(options.repair_spec_derivatives),
        // Two more rings integrate the products with the unit vectors exactly.
        quadrature_(sphere::gauss_legendre(degree() + (is_nodal() ? 0 : 2))),
        projector_(quadrature_, 0, degree()) {
    if (!(radius_ > 0 && radius_ < 1e15)) {
      storage_.fail(
          message("is given the radius ", radius_, "; give a positive one with --radius"));
    }
    verdict_ = try_readings();
    if (is_nodal()) {
      reading_ = {settle(node_order_, options.node_order, verdict_.reordered),
                  settle(ring_order_, options.ring_order, verdict_.mirrored)};
    } else {
      m_order_.by_labels = layout() == WorldtubeLayout::legacy_spec
                               ? MOrder::descending
                               : detail::m_order_from_legend(storage_);
      reading_ = {settle(m_order_, options.m_order, verdict_.reordered),
                  settle(conjugation_, options.conjugation, verdict_.mirrored)};
    }
  }

  WorldtubeLayout layout() const { return storage_.layout(); }
  bool is_nodal() const {
    return layout() == WorldtubeLayout::nodal || layout() == WorldtubeLayout::adm_nodal;
  }
  double radius() const { return radius_; }
  const OrderChoice<MOrder>& m_order() const { return m_order_; }
  const OrderChoice<NodeOrder>& node_order() const { return node_order_; }
  const OrderChoice<Conjugation>& conjugation() const { return conjugation_; }
  const OrderChoice<RingOrder>& ring_order() const { return ring_order_; }

  /// Whether the data are far from those of a black hole, in whichever way they are read.
  bool fits_no_reading() const { return verdict_.fits_none; }
  /// The mass at each point of the sphere, under the reading that makes it vary least.
  const MassAspect& mass_aspect() const { return verdict_.best; }
  /// Whether a last row was left out because it is incomplete, as after a killed run.
  bool dropped_last_row() const { return storage_.dropped_last_row(); }
  bool has_version_history() const { return storage_.file().contains("VersionHist.ver"); }

  /// L, to which the Cartesian components are expanded.
  int degree() const { return storage_.degree(); }
  /// The highest l whose tensor harmonics are complete.
  int l_max() const { return degree() - 2; }

  /// As stored, so they go back where the run was restarted; see `io::rows_after_restarts`.
  const std::vector<double>& times() const { return storage_.times(); }

  /// The nodes at which `read` gives the metric.
  const sphere::Quadrature& quadrature() const { return quadrature_; }

  std::vector<MetricOnSphere> read(std::size_t row) { return read(row, reading_); }

 private:
  /// The user's word counts first, then the data's, then the labels'. Returns whether the order is
  /// the second of its two.
  template <class Order>
  static bool settle(OrderChoice<Order>& choice, std::optional<Order> given,
                     std::optional<bool> by_data) {
    if (by_data) choice.by_data = static_cast<Order>(*by_data ? 1 : 0);
    choice.used = given.value_or(choice.by_data.value_or(choice.by_labels.value_or(choice.used)));
    return choice.used != Order{};
  }

  /// Tries each reading on up to five rows from the first to the last.
  detail::Verdict try_readings() {
    if (degree() < 2) return {};
    const detail::MassAspectMeter meter(quadrature_, std::min(degree(), 16));
    std::vector<detail::ReadingTrial> trials;
    const std::size_t last = times().size() - 1;
    for (const std::size_t row :
         std::set<std::size_t>{0, last / 4, last / 2, last - last / 4, last}) {
      detail::ReadingTrial& trial = trials.emplace_back();
      for (std::size_t k = 0; k < trial.size(); ++k) {
        const std::vector<MetricOnSphere> metric = read(row, detail::row_readings[k]);
        trial[k] = {meter.measure(radius_, metric), detail::points_radially(quadrature_, metric)};
      }
    }
    return detail::judge(trials, radius_);
  }

  std::vector<MetricOnSphere> read(std::size_t row, detail::RowReading reading) {
    std::vector<std::array<double, detail::adm_fields>> stored(quadrature_.size());
    for (std::size_t field = 0; field < storage_.fields(); ++field) {
      const std::vector<double> values = at_nodes(field, row, reading);
      for (std::size_t p = 0; p < stored.size(); ++p) stored[p][field] = values[p];
    }
    std::vector<MetricOnSphere> metric(stored.size());
    for (std::size_t p = 0; p < stored.size(); ++p) {
      detail::WorldtubePoint point{};
      std::copy_n(stored[p].begin(), point.size(), point.begin());
      const Vec3<double>& n = quadrature_.directions[p];
      if (layout() == WorldtubeLayout::adm_nodal) point = detail::from_adm(stored[p], n);
      const Sym3<double> spatial{point[0], point[1], point[2], point[3], point[4], point[5]};
      if (!(determinant(spatial) > 0 && spatial[0] > 0 && point[detail::lapse_index] > 0)) {
        storage_.fail(
            message("has a spatial metric or a lapse that is not positive at t = ", times()[row],
                    "; it must hold the whole metric, and not only a perturbation"));
      }
      if (repair_) {
        const double factor = std::sqrt(dot(n, dot(inverse(spatial), n)));
        for (std::size_t k = detail::first_dr; k < detail::first_dt; ++k) point[k] *= factor;
      }
      metric[p] = detail::from_worldtube(point);
    }
    return metric;
  }

  /// The number after the last R that has one, as in CceR0100.h5 and CCE_ExportR10.00.h5.
  double radius_in_name(const std::filesystem::path& path) const {
    const std::string name = path.filename().string();
    for (std::size_t i = name.size(); i-- > 1;) {
      if (name[i - 1] != 'R' || name[i] < '0' || name[i] > '9') continue;
      double radius = 0;
      io::read_number(name.data() + i,
                      name.data() + std::min(name.size(), name.find_first_not_of("0123456789.", i)),
                      radius);
      return radius;
    }
    storage_.fail(
        "has no radius in its name, as CceR0100.h5 has, and stores none; give it with --radius");
  }

  std::vector<double> at_nodes(std::size_t field, std::size_t row, detail::RowReading reading) {
    const std::span<const double> stored = storage_.read(field, row);
    if (is_nodal()) return detail::nodes_in_row(stored, degree(), reading);
    const std::vector<sphere::Complex> sums =
        projector_.synthesize(detail::modes_in_row(stored, degree(), reading));
    std::vector<double> values(sums.size());
    double real = 0, imaginary = 0;
    for (std::size_t p = 0; p < sums.size(); ++p) {
      values[p] = sums[p].real();
      real = std::max(real, std::abs(sums[p].real()));
      imaginary = std::max(imaginary, std::abs(sums[p].imag()));
    }
    if (imaginary > 1e-3 * real + 1e-10) {
      storage_.fail(message(
          "has modes of ", storage_.name(field), " at t = ", times()[row],
          " that are not those of a real field; they must obey c(l,-m) = (-1)^m conj c(l,m)"));
    }
    return values;
  }

  detail::WorldtubeStorage storage_;
  double radius_;
  bool repair_;
  sphere::Quadrature quadrature_;
  sphere::Projector projector_;
  OrderChoice<MOrder> m_order_{MOrder::ascending};
  OrderChoice<NodeOrder> node_order_{NodeOrder::phi_fastest};
  OrderChoice<Conjugation> conjugation_{Conjugation::plain};
  OrderChoice<RingOrder> ring_order_{RingOrder::north_first};
  detail::RowReading reading_;
  detail::Verdict verdict_;
};

}  // namespace hexaspire::relativity
