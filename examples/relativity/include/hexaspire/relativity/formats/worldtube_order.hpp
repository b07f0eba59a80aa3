#pragma once

// The conventions in which codes differ when they store a sphere in a row of numbers.

namespace hexaspire::relativity {

/// The order of m within each ℓ of a modal worldtube.
enum class MOrder { ascending, descending };

/// Whether modes are the integrals against conj(Y_ℓm), as they should be, or against Y_ℓm.
enum class Conjugation { plain, conjugated };

/// The angle that changes from one column of a nodal worldtube to the next.
enum class NodeOrder { phi_fastest, theta_fastest };

/// The pole at which the rings of a nodal worldtube start.
enum class RingOrder { north_first, south_first };

}  // namespace hexaspire::relativity
