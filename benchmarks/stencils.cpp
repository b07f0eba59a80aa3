// The operators alone, along each axis of an array that stays in cache. Axis 2 is contiguous.

#include <cmath>
#include <vector>

#include "flops.hpp"
#include "hexaspire/sbp/catalogue.hpp"
#include "hexaspire/sbp/on_grid.hpp"
#include "work.hpp"

namespace hexaspire::bench {
namespace {

constexpr std::size_t line = 64, side = 16;

void add_each_axis(const std::string& name, const sbp::Stencil& stencil, double flops) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    add(message(name, "/axis:", axis), [=](benchmark::State& state) {
      sbp::Layout layout{{side, side, side}};
      layout.shape[axis] = line;
      std::vector<double> in(line * side * side), out(in.size());
      for (std::size_t i = 0; i < in.size(); ++i) in[i] = std::sin(i);
      measure(state, {.points = in.size(), .flops = flops},
              [&] { stencil.apply(in.data(), out.data(), layout, axis); });
    });
  }
}

}  // namespace

void add_stencils() {
  for (int order = 2; order <= 16; order += 2) {
    const sbp::Operator op = sbp::by_name(message('D', order, '-', order / 2));
    add_each_axis("derivative/" + op.name, sbp::derivative(op, line, 0.1),
                  flops_of(sbp::derivative_matrix(op, line)));
  }
  for (const sbp::Operator& op : {sbp::by_name("D4-2"), sbp::by_name("D8-4")}) {
    add_each_axis("dissipation/" + op.name, sbp::dissipation(op, {}, line, 0.1),
                  flops_of(sbp::dissipation_matrix(op, {}, line)));
  }
}

}  // namespace hexaspire::bench
