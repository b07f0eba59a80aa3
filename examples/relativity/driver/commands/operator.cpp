#include "commands/operator.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <cstdio>
#include <functional>
#include <utility>
#include <vector>

#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/sbp/checks.hpp"
#include "hexaspire/sbp/dissipation.hpp"
#include "hexaspire/sbp/periodic.hpp"

namespace hexaspire::driver {
namespace {

constexpr long max_points = 5000;  // the matrices are printed dense
constexpr int max_periodic_order = 1000;

struct Printout {
  std::vector<std::pair<std::string, std::vector<double>>> vectors;
  std::vector<std::pair<std::string, sbp::BandMatrix>> matrices;
};

struct Listing {
  std::string name;
  std::string kind;
  int interior_order;
  std::optional<int> boundary_order;
  std::size_t min_points;
  std::function<Printout(std::size_t points)> print;
};

template <class Op, class Print>
Listing entry(const Op& op, const char* kind, Print print) {
  return {std::string(op.name), kind, op.interior_order, op.boundary_order, sbp::min_points(op),
          std::move(print)};
}

template <class Op>
Printout norm_and_derivative(const Op& op, std::size_t n) {
  return {{{"weights", sbp::norm_weights(op, n)}}, {{"derivative", sbp::derivative_matrix(op, n)}}};
}

template <sbp::SecondDerivative Op>
Listing entry(Op op) {
  return entry(op, "second derivative", [op](std::size_t n) {
    Printout out = norm_and_derivative(op, n);
    const auto& slope = op.boundary_derivative;
    out.vectors.emplace_back("boundary_derivative", std::vector(slope.begin(), slope.end()));
    return out;
  });
}

template <sbp::UpwindPair Op>
Listing entry(Op op) {
  return entry(op, "upwind pair", [op](std::size_t n) {
    return Printout{{{"weights", sbp::norm_weights(op, n)}},
                    {{"derivative", sbp::derivative_matrix(op, sbp::Bias::forward, n)},
                     {"backward", sbp::derivative_matrix(op, sbp::Bias::backward, n)}}};
  });
}

std::vector<Listing> tabulated() {
  using sbp::Narrow;
  using sbp::Upwind;
  std::vector<Listing> entries;
  for (const sbp::Operator& op : sbp::catalogue()) {
    entries.push_back(
        entry(op, "first derivative", [op](std::size_t n) { return norm_and_derivative(op, n); }));
  }
  entries.insert(entries.end(),
                 {entry(Narrow<2>{}), entry(Narrow<4>{}), entry(Narrow<6>{}), entry(Narrow<8>{}),
                  entry(Upwind<2>{}), entry(Upwind<3>{}), entry(Upwind<4>{}), entry(Upwind<5>{}),
                  entry(Upwind<6>{}), entry(Upwind<7>{}), entry(Upwind<8>{}), entry(Upwind<9>{})});
  return entries;
}

template <int K>
Listing periodic(const std::string& name, int order) {
  const int reach = order / 2;
  const auto print = [reach](std::size_t n) {
    std::vector<double> row(n);
    for (int k = -reach; k <= reach; ++k) row[(n + k) % n] = sbp::central_weight<K>(reach, k);
    sbp::BandMatrix matrix;
    for (std::size_t i = 0; i < n; ++i) {
      matrix.push_row(0, row);
      std::rotate(row.begin(), row.end() - 1, row.end());
    }
    return Printout{{{"weights", std::vector(n, 1.0)}}, {{"derivative", std::move(matrix)}}};
  };
  const char* kind = K == 1 ? "periodic first derivative" : "periodic second derivative";
  return {name, kind, order, std::nullopt, static_cast<std::size_t>(order + 1), print};
}

Listing find(const std::string& name) {
  std::string known;
  for (const Listing& candidate : tabulated()) {
    if (candidate.name == name) return candidate;
    known += candidate.name + ", ";
  }
  for (int order = 2; order <= max_periodic_order; order += 2) {
    if (name == fmt::format("periodic{}", order)) return periodic<1>(name, order);
    if (name == fmt::format("periodic{}-second", order)) return periodic<2>(name, order);
  }
  throw InputError("There is no operator named \"", name, "\". Choose from ", known,
                   "periodicP or periodicP-second, with P even and at most ", max_periodic_order,
                   ".");
}

sbp::DissipationKind dissipation_kind(const std::string& name) {
  if (name == "scaled") return sbp::DissipationKind::scaled;
  if (name == "unscaled") return sbp::DissipationKind::unscaled;
  if (name == "kreiss_oliger") return sbp::DissipationKind::kreiss_oliger;
  throw InputError("--dissipation is \"", name,
                   "\", but must be scaled, unscaled or kreiss_oliger.");
}

bool is_first_derivative(const Listing& op) { return op.kind == "first derivative"; }

/// The members of a JSON object that describe an operator.
std::string json_description(const Listing& op) {
  return fmt::format(
      R"("name": "{}", "kind": "{}", "interior_order": {}, "boundary_order": {}, "min_points": {})",
      op.name, op.kind, op.interior_order,
      op.boundary_order ? std::to_string(*op.boundary_order) : "null", op.min_points);
}

void list(bool json) {
  const char* const columns = "{:<15}{:<19}{:>5}{:>10}{:>8}{}\n";
  if (!json) {
    fmt::print(fmt::runtime(columns), "name", "kind", "order", "boundary", "points",
               "   rho_up    rho_c         E");
  }
  const char* separator = "[";
  for (const Listing& op : tabulated()) {
    std::string figures;
    if (is_first_derivative(op)) {
      const sbp::Operator first = sbp::by_name(op.name);
      figures = fmt::format(
          fmt::runtime(json ? R"(, "rho_up": {}, "rho_c": {}, "E": {})" : "{:9.4f}{:9.4f}{:10.4f}"),
          first.spectral_radius(sbp::Coupling::upwind),
          first.spectral_radius(sbp::Coupling::conservative), sbp::boundary_error(first));
    }
    if (json) {
      fmt::print("{}{{{}{}}}", std::exchange(separator, ",\n "), json_description(op), figures);
    } else {
      fmt::print(fmt::runtime(columns), op.name, op.kind, op.interior_order,
                 op.boundary_order.value_or(0), op.min_points, figures);
    }
  }
  fmt::print("{}\n",
             json ? "]" : "\nFor any even order P there are also periodicP and periodicP-second.");
}

std::vector<double> dense_row(const sbp::BandMatrix& matrix, std::size_t i) {
  std::vector<double> row(matrix.size());
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = matrix(i, j);
  return row;
}

/// Writes 1 as 1.0, so that no reader takes a matrix for one of integers.
std::string json_array(const std::vector<double>& values) {
  std::string text;
  for (const double x : values) {
    const std::string number = fmt::format("{}", x);
    text += text.empty() ? "" : ", ";
    text += number.find_first_of(".e") == std::string::npos ? number + ".0" : number;
  }
  return "[" + text + "]";
}

void print_json(const Listing& op, const Printout& out) {
  fmt::print("{{{}", json_description(op));
  for (const auto& [key, values] : out.vectors)
    fmt::print(",\n \"{}\": {}", key, json_array(values));
  for (const auto& [key, matrix] : out.matrices) {
    fmt::print(",\n \"{}\": [", key);
    for (std::size_t i = 0; i < matrix.size(); ++i)
      fmt::print("{}\n  {}", i == 0 ? "" : ",", json_array(dense_row(matrix, i)));
    fmt::print("]");
  }
  fmt::print("}}\n");
}

void print_text(const Listing& op, const Printout& out) {
  fmt::print("{}: {} of order {}", op.name, op.kind, op.interior_order);
  if (op.boundary_order) fmt::print(", {} at the boundary", *op.boundary_order);
  fmt::print("; h = 1\n");
  for (const auto& [key, values] : out.vectors)
    fmt::print("\n{}\n  {}\n", key, fmt::join(values, " "));
  for (const auto& [key, matrix] : out.matrices) {
    fmt::print("\n{} (row, first column: entries)\n", key);
    for (std::size_t i = 0; i < matrix.size(); ++i)
      fmt::print("{:4},{:4}: {}\n", i, matrix.first(i), fmt::join(matrix.row(i), " "));
  }
}

void show(const OperatorOptions& options) {
  const Listing op = find(options.name);
  const auto fewest = static_cast<long>(op.min_points);
  const long points = options.points.value_or(fewest + 1);
  if (points < fewest || points > max_points) {
    throw InputError("--points is ", points, ", but ", op.name, " needs at least ", fewest,
                     ", and at most ", max_points, " can be printed.");
  }
  Printout out = op.print(points);
  if (!options.dissipation.empty()) {
    if (!is_first_derivative(op)) {
      throw InputError("--dissipation goes with a first derivative such as D8-4, not with ",
                       op.name, ".");
    }
    const sbp::Dissipation term{options.strength, dissipation_kind(options.dissipation)};
    out.matrices.emplace_back("dissipation",
                              sbp::dissipation_matrix(sbp::by_name(op.name), term, points));
  }
  options.json ? print_json(op, out) : print_text(op, out);
}

}  // namespace

void print_operator(const OperatorOptions& options) {
  if (options.name.empty()) {
    list(options.json);
  } else {
    show(options);
  }
  if (std::fflush(stdout) != 0)
    throw RunError("The output could not be written. Is the disk full?");
}

}  // namespace hexaspire::driver
