#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/waves/metric_on_sphere.hpp"
