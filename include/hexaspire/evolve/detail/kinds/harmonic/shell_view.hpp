#pragma once

#include "hexaspire/evolve/detail/kinds/harmonic/shell_operators.hpp"
#include "hexaspire/evolve/detail/stage/scheme.hpp"

namespace hexaspire::detail {

/// A system that declares `static constexpr bool is_isotropic = true`.
template <class System>
concept IsIsotropic = requires {
  requires System::is_isotropic;
};

/// Harmonic shells as a system's pointwise code sees them. Fields are stored along (r̂, θ̂, φ̂). An
/// isotropic system is evaluated in those axes, and any other in Cartesian ones.
template <class System>
class ShellView {
 public:
  static constexpr int fields = field_count<System>;
  static constexpr int coefficient_count = Scheme<System, 3>::coefficient_count;

  /// What is stored for a piece, in the system's axes.
  struct Site {
    Jacobian<Batch, 3> jacobian;
    Place<Batch, 3> place;
    CoefficientsOf<System, Batch> coefficients;
  };
  static constexpr int width = sizeof(Site) / sizeof(Batch);

  ShellView(const Scheme<System, 3>& scheme, std::shared_ptr<const ShellOperators> operators)
      : operators_(std::move(operators)), sites_(scheme.grid.partition.allocate(width)) {
    const Grid<3>& grid = scheme.grid;
    Turning coefficients;
    if constexpr (IsIsotropic<System>) coefficients = turning_of<CoefficientsOf<System>>();
    for (const int s : grid.partition.owned()) {
      const auto& sphere = operators_->of(grid.mesh[grid.partition[s].any_block()]);
      for (int p = 0; p < grid.partition[s].pieces; ++p) {
        const std::size_t piece = grid.partition.first_piece(s) + p;
        Site& site = reinterpret_cast<Site*>(sites_.data())[piece];
        site = {grid.jacobian(piece), grid.place(piece), scheme.coefficients(piece)};
        if constexpr (IsIsotropic<System>) {
          for (auto& row : site.jacobian.gradient) row = matrix_times(sphere.to_polar[p], row);
          site.place.x = matrix_times(sphere.to_polar[p], site.place.x);
          coefficients.turn(sphere.to_polar[p], reinterpret_cast<Batch*>(&site.coefficients));
        }
      }
    }
  }

  const std::shared_ptr<const ShellOperators>& operators() const { return operators_; }
  const Site& operator[](std::size_t piece) const {
    return reinterpret_cast<const Site*>(sites_.data())[piece];
  }

  /// Stored fields in Cartesian components, which it puts in `turned`.
  const Batch* cartesian(const ShellOperators::Sphere& sphere, int p, const Batch* stored,
                         Batch* turned) const {
    if (turned != stored) std::copy_n(stored, fields, turned);
    operators_->fields.turn(sphere.to_cartesian[p], turned);
    return turned;
  }

  /// Stored fields in the system's axes. They are put in `turned` if they change.
  HEXASPIRE_INLINE const Batch* show(const ShellOperators::Sphere& sphere, int p,
                                     const Batch* stored, Batch* turned) const {
    return IsIsotropic<System> ? stored : cartesian(sphere, p, stored, turned);
  }

  /// From the system's axes to the stored ones.
  HEXASPIRE_INLINE void keep(const ShellOperators::Sphere& sphere, int p, Batch* values) const {
    if constexpr (!IsIsotropic<System>) operators_->fields.turn(sphere.to_polar[p], values);
  }

 private:
  std::shared_ptr<const ShellOperators> operators_;
  State sites_;
};

}  // namespace hexaspire::detail
