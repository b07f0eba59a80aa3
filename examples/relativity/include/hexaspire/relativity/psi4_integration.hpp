#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/waves/psi4_integration.hpp"
