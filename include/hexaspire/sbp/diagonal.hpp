#pragma once

// The first derivatives with a diagonal norm: sbp::Diagonal<P> for even P from 2 to 16, and two
// alternatives to Diagonal<8>, sbp::Fast8 (a longer time step) and sbp::Accurate8.

#include "hexaspire/sbp/tables/d10_5.hpp"
#include "hexaspire/sbp/tables/d12_6.hpp"
#include "hexaspire/sbp/tables/d14_7.hpp"
#include "hexaspire/sbp/tables/d16_8.hpp"
#include "hexaspire/sbp/tables/d2_1.hpp"
#include "hexaspire/sbp/tables/d4_2.hpp"
#include "hexaspire/sbp/tables/d6_3.hpp"
#include "hexaspire/sbp/tables/d8_4.hpp"
#include "hexaspire/sbp/tables/d8_4_tuned.hpp"
