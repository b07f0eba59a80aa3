#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/data/constraint_solver/equations.hpp"
