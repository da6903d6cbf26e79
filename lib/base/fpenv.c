#include "base/fpenv.h"

#ifdef __x86_64__
#include <xmmintrin.h>

enum { FLAGS = 0x3f, DEFAULT_CONTROL = 0x1f80 };

coag_fpenv coag_fpenv_enter(void)
{
    unsigned host = _mm_getcsr();
    if ((host & ~(unsigned)FLAGS) != DEFAULT_CONTROL) _mm_setcsr(DEFAULT_CONTROL);
    return host;
}

void coag_fpenv_leave(const coag_fpenv *host)
{
    if (_mm_getcsr() != *host) _mm_setcsr(*host);
}

#endif

fenv_t coag_whole_fpenv_enter(void)
{
    fenv_t host;
    (void)fegetenv(&host);
    (void)fesetenv(FE_DFL_ENV);
    return host;
}

void coag_whole_fpenv_leave(const fenv_t *host)
{
    (void)fesetenv(host);
}
