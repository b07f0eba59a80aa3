#pragma once

// sbp::Diagonal<P>: the first derivatives with a diagonal norm.

#include "hexaspire/sbp/tables/d2_1.hpp"
#include "hexaspire/sbp/tables/d4_2.hpp"
#include "hexaspire/sbp/tables/d6_3.hpp"
#include "hexaspire/sbp/tables/d8_4.hpp"
