#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/formats/wave_recorder.hpp"
