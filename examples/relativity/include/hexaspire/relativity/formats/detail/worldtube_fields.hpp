#pragma once

// The thirty scalars of a worldtube: the spatial metric, the shift and the lapse in Cartesian
// components, then their derivatives by r, then those by t.

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "hexaspire/core/dual.hpp"
#include "hexaspire/relativity/waves/adm.hpp"

namespace hexaspire::relativity::detail {

inline constexpr std::array<std::string_view, 10> adm_names{
    "gxx", "gxy", "gxz", "gyy", "gyz", "gzz", "Shiftx", "Shifty", "Shiftz", "Lapse"};
inline constexpr std::size_t lapse_index = 9, first_dr = 10, first_dt = 20;
inline constexpr std::size_t worldtube_fields = 30;

using WorldtubePoint = std::array<double, worldtube_fields>;

/// Such as "DrShiftx".
inline std::string worldtube_field_name(std::size_t field) {
  return (field < first_dr   ? ""
          : field < first_dt ? "Dr"
                             : "Dt") +
         std::string(adm_names[field % 10]);
}

/// A value with its derivatives by r and t.
using RadialJet = Dual<double, 2>;

inline RadialJet radial_jet(double value, double dr, double dt) {
  RadialJet jet(value);
  jet.d[0] = dr;
  jet.d[1] = dt;
  return jet;
}

inline WorldtubePoint to_worldtube(const MetricOnSphere& metric) {
  Sym4<RadialJet> g;
  for (int c = 0; c < 10; ++c) g[c] = radial_jet(metric.g[c], metric.dr_g[c], metric.dt_g[c]);
  const Split<RadialJet> parts = split(g);
  const Sym3<RadialJet> spatial = spatial_part(g);
  WorldtubePoint point{};
  for (int k = 0; k < 10; ++k) {
    const RadialJet& jet = k < 6 ? spatial[k] : k < 9 ? parts.shift[k - 6] : parts.lapse;
    point[k] = jet.value;
    point[first_dr + k] = jet.d[0];
    point[first_dt + k] = jet.d[1];
  }
  return point;
}

inline MetricOnSphere from_worldtube(const WorldtubePoint& point) {
  const auto fields = [&](std::size_t first) {
    const double* const x = &point[first];
    return AdmFields{x[9], {x[6], x[7], x[8]}, {x[0], x[1], x[2], x[3], x[4], x[5]}};
  };
  return metric_on_sphere(fields(0), fields(first_dt), fields(first_dr));
}

/// The ADM layout has these ten fields, their derivatives by x, by y and by z, and K_ij.
inline constexpr std::size_t adm_fields = 46;

inline std::string adm_field_name(std::size_t field) {
  constexpr std::array<const char*, 4> prefixes{"", "Dx", "Dy", "Dz"};
  const std::string name(adm_names[field % 10]);
  return field < 40 ? prefixes[field / 10] + name : "K" + name.substr(1);
}

/// The rates of the lapse and the shift depend on the gauge, and
/// the master functions do not need them, so they are left at zero.
inline WorldtubePoint from_adm(const std::array<double, adm_fields>& adm, const Vec3<double>& n) {
  const auto d = [&](int direction, std::size_t field) {
    return adm[10 * (direction + 1) + field];
  };
  WorldtubePoint point{};
  for (std::size_t k = 0; k < 10; ++k) {
    point[k] = adm[k];
    point[first_dr + k] = n[0] * d(0, k) + n[1] * d(1, k) + n[2] * d(2, k);
  }
  const auto shift = [&](std::size_t first) {
    return Vec3<double>{adm[first + 6], adm[first + 7], adm[first + 8]};
  };
  const auto tensor = [&](std::size_t first) {
    const double* const x = &adm[first];
    return Sym3<double>{x[0], x[1], x[2], x[3], x[4], x[5]};
  };
  const Sym3<double> rate = metric_rate({.lapse = adm[lapse_index],
                                         .shift = shift(0),
                                         .metric = tensor(0),
                                         .curvature = tensor(40),
                                         .d_shift = {shift(10), shift(20), shift(30)},
                                         .d_metric = {tensor(10), tensor(20), tensor(30)}});
  for (int c = 0; c < 6; ++c) point[first_dt + c] = rate[c];
  return point;
}

}  // namespace hexaspire::relativity::detail
