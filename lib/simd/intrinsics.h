/* The x86 intrinsics, in a file that the build can precompile. */
#include <immintrin.h>
