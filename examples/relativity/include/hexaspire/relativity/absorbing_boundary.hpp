#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/data/absorbing_boundary.hpp"
