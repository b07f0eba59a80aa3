#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/einstein/gauge/policy.hpp"
