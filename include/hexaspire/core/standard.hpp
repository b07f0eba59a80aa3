#pragma once

// A missing header ends the compilation at once, where #error would let hundreds of errors follow.
#if __cplusplus < 202002L
#include "Hexaspire needs C++20. Compile with -std=c++20 or later."
#endif
