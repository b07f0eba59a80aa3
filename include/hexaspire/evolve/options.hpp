#pragma once

#include <optional>
#include "hexaspire/parallel/communicator.hpp"
#include "hexaspire/sbp/dissipation.hpp"

namespace hexaspire {

/// How a Cartesian derivative is made from the derivatives D_A along a block's axes.
enum class Form {
  /// ∂_k u = (∂i_A/∂x_k) D_A u. The fastest; on curved blocks it relies on dissipation.
  strong,
  /// The mean of the strong and the conservative form, with metric terms that keep constants
  /// constant. It sums by parts on curved blocks, so the energy estimate holds exactly.
  split
};

/// The optional last argument of `discretize`.
struct Options {
  /// Applied along each axis, with the local spacing across the grid surfaces as h.
  /// With much less, the strong form has growing modes on the shell and the ball.
  sbp::Dissipation dissipation = sbp::Dissipation::kreiss_oliger(1);
  Form form = Form::strong;
  Communicator communicator{};
  /// Whether finite differences use the interior stencil all the way round an axis on which a block
  /// meets itself. By default they do for a second-order system that is no `SecondOrderWave`.
  std::optional<bool> wraps_periodic_axes{};
};

}  // namespace hexaspire
