#pragma once

// All that it takes to evolve a system. MPI, HDF5, xtensor arrays and the projector have their own
// headers.

#include "hexaspire/core/select.hpp"
#include "hexaspire/evolve/evolve.hpp"
#include "hexaspire/evolve/harmonic_sphere.hpp"
#include "hexaspire/evolve/layers.hpp"
#include "hexaspire/evolve/surface.hpp"
#include "hexaspire/evolve/wave_energy.hpp"
#include "hexaspire/mesh/box.hpp"
#include "hexaspire/mesh/cubed_sphere.hpp"
#include "hexaspire/mesh/spherical_shells.hpp"
#include "hexaspire/penalty/mirror.hpp"
#include "hexaspire/penalty/wave_boundary.hpp"
#include "hexaspire/sbp/diagonal.hpp"
#include "hexaspire/sbp/lobatto.hpp"
