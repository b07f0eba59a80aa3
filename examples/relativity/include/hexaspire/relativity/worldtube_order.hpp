#pragma once

// This path is kept for released programs.
#include "hexaspire/relativity/formats/worldtube_order.hpp"
