#pragma once

#include "support/catch.hpp"
#include "support/kinds.hpp"
#include "support/layouts.hpp"
#include "support/meshes.hpp"
#include "support/problems.hpp"
