#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/data/initial_data.hpp"
