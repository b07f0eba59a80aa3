#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/kerr/schwarzschild_quasinormal.hpp"
