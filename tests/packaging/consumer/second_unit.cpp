// Linked beside the advection example, which includes the same library headers.

#include <hexaspire/hexaspire.hpp>
#include <hexaspire/relativity/extractor.hpp>
#include <hexaspire/relativity/generalized_harmonic.hpp>

static_assert(hexaspire::HyperbolicSystem<hexaspire::relativity::GeneralizedHarmonic, 3>);

hexaspire::Mesh<3> shell() { return hexaspire::cubed_sphere_shell({1, 2, 9, 9}); }
