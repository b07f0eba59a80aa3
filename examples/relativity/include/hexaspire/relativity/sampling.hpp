#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/waves/sampling_error.hpp"
