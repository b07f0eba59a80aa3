#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "hexaspire/relativity/einstein/psi4.hpp"
#include "hexaspire/relativity/waves/adm_arrays.hpp"
#include "hexaspire/relativity/waves/extractor.hpp"

namespace hexaspire::relativity {

/// The variables that `observe` returns, in their order.
inline std::vector<std::string> observed_variables(bool with_psi4 = true) {
  std::vector<std::string> names{"PhiOdd", "PhiEven", "PhiOddKerrSchild", "PhiOddSchwarzschild",
                                 "PhiOddMinkowski"};
  if (with_psi4) names.emplace_back("Psi4");
  return names;
}

namespace detail {

/// `weyl` holds Ψ₄ at the nodes, or nothing.
inline Observation observation(const Extractor& extractor, const Waves& waves, double radius,
                               double mass, std::span<const sphere::Complex> weyl) {
  const auto assuming = [&](AssumedBackground b) { return odd_assuming(b, waves, mass, radius); };
  Observation seen{waves.background,
                   {{"PhiOdd", waves.odd},
                    {"PhiEven", waves.even},
                    {"PhiOddKerrSchild", assuming(AssumedBackground::kerr_schild)},
                    {"PhiOddSchwarzschild", assuming(AssumedBackground::schwarzschild)},
                    {"PhiOddMinkowski", assuming(AssumedBackground::minkowski)}}};
  if (!weyl.empty()) seen.variables.push_back({"Psi4", extractor.project_in_frames(weyl)});
  return seen;
}

}  // namespace detail

/// From the evolved fields and their gradients at the extractor's nodes. The three assumed
/// backgrounds take the given mass.
inline Observation observe(const Extractor& extractor, double radius, double mass,
                           std::span<const GhFields<double>> u,
                           std::span<const Vec3<GhFields<double>>> d, bool with_psi4 = true) {
  const std::vector<sphere::Frame>& frames = extractor.frames();
  if (u.size() != frames.size() || d.size() != frames.size()) {
    throw InputError("fields were given at ", u.size(), " nodes and gradients at ", d.size(),
                     " of a sphere that has ", frames.size(), "; give both at each node");
  }
  std::vector<MetricOnSphere> metric(u.size());
  for (std::size_t p = 0; p < u.size(); ++p) {
    metric[p] = metric_on_sphere(to_metric(u[p]), frames[p].radial);
  }
  std::vector<sphere::Complex> weyl(with_psi4 ? u.size() : 0);
  for (std::size_t p = 0; p < weyl.size(); ++p) weyl[p] = psi4(frames[p], u[p], d[p]);
  return detail::observation(extractor, extractor.extract(radius, metric), radius, mass, weyl);
}

/// Finds all recorded modes from 3+1 variables, with Ψ₄ if the derivatives for it are given.
inline Observation observe(const Extractor& extractor, double radius, double mass,
                           std::span<const AdmPoint> points) {
  const Waves waves = extract(extractor, radius, points);
  const bool with_psi4 = std::any_of(points.begin(), points.end(), [](const AdmPoint& point) {
    return point.d_curvature || point.dd_metric;
  });
  std::vector<sphere::Complex> weyl(with_psi4 ? points.size() : 0);
  for (std::size_t p = 0; p < weyl.size(); ++p) weyl[p] = psi4(extractor.frames()[p], points[p]);
  return detail::observation(extractor, waves, radius, mass, weyl);
}

/// Finds all recorded modes from one array for each 3+1 variable.
inline Observation observe(const Extractor& extractor, double radius, double mass,
                           const AdmArrays& arrays) {
  return observe(extractor, radius, mass, adm_points(extractor, arrays));
}

}  // namespace hexaspire::relativity
