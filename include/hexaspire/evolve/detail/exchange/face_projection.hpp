#pragma once

#include "hexaspire/evolve/detail/geometry/grid.hpp"
#include "hexaspire/sbp/detail/projection.hpp"

namespace hexaspire::detail {

/// Takes values between the two faces of a mortar, one axis after the other. They are stored by
/// point of the face, and then by field.
template <int Dim>
class FaceProjection {
 public:
  using Values = std::vector<double>;

  FaceProjection(const Grid<Dim>& grid, const Mortar<Dim>& mortar, int fields) : fields_(fields) {
    const Interface<Dim>& joint = mortar.across;
    const Block<Dim>& coarse = grid.mesh[joint.block];
    Block<Dim> turned;  // the coarse block with the axes in the fine one's order
    for (int a = 0; a < Dim; ++a) {
      turned.points[a] = coarse.points[joint.axis[a]];
      if (a == mortar.face / 2) continue;
      const Part part = mortar.part[joint.axis[a]];
      const double start = joint.reversed[a] ? 1 : 0;
      axes_.push_back(sbp::detail::projections_between(
          grid.line(mortar.block, a), grid.line(joint.block, joint.axis[a]), within(part, start),
          within(part, 1 - start)));
    }
    for (int k = 0; k < turned.face_size(mortar.face); ++k) {
      const Index<Dim> i = turned.face_point(mortar.face, k);
      Index<Dim> j{};
      for (int a = 0; a < Dim; ++a) j[joint.axis[a]] = i[a];
      order_.push_back(coarse.position_in_face(joint.face, j));
    }
  }

  Values to_fine(const Values& coarse) const {
    Values turned(coarse.size());
    for (std::size_t n = 0; n < turned.size(); ++n) turned[n] = coarse[in_coarse(n)];
    return along_axes(std::move(turned), &sbp::detail::Projections::to_fine);
  }

  void add_to_coarse(const Values& fine, Values& coarse) const {
    const Values turned = along_axes(fine, &sbp::detail::Projections::to_coarse);
    for (std::size_t n = 0; n < turned.size(); ++n) coarse[in_coarse(n)] += turned[n];
  }

 private:
  using Rows = std::vector<std::vector<double>>;

  std::size_t in_coarse(std::size_t n) const { return order_[n / fields_] * fields_ + n % fields_; }

  Values along_axes(Values in, Rows sbp::detail::Projections::*direction) const {
    std::size_t run = fields_;  // the values that share their indices from this axis on
    for (const sbp::detail::Projections& axis : axes_) {
      const Rows& rows = axis.*direction;
      const std::size_t height = rows.size(), width = rows[0].size(),
                        lines = in.size() / (run * width);
      Values out(lines * height * run);
      for (std::size_t n = 0; n < lines * height; ++n) {
        for (std::size_t j = 0; j < width; ++j) {
          const double weight = rows[n % height][j], *from = &in[(n / height * width + j) * run];
          for (std::size_t r = 0; weight != 0 && r < run; ++r) out[n * run + r] += weight * from[r];
        }
      }
      in = std::move(out);
      run *= height;
    }
    return in;
  }

  std::size_t fields_;
  std::vector<sbp::detail::Projections> axes_;
  std::vector<std::size_t> order_;
};

}  // namespace hexaspire::detail
