#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/formats/spec_format.hpp"
