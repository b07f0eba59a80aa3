#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/waves/reference_solution.hpp"
