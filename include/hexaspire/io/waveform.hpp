#pragma once

// This path is kept for released programs.
#include "hexaspire/formats/waveform.hpp"
