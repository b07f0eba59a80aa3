#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/waves/single_mode/boundary.hpp"
