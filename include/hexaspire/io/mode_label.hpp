#pragma once

// This path is kept for released programs.
#include "hexaspire/formats/mode_label.hpp"
