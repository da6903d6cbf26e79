#include "flags.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double parse_flag(const char *flag, const char *text, double low, double high, int whole)
{
    char *end = NULL;
    double value = text ? strtod(text, &end) : 0;
    if (text && end != text && !*end && value >= low && value <= high &&
        (!whole || value == floor(value)))
        return value;
    (void)fprintf(stderr, "%s needs a %snumber from %g to %g\n", flag, whole ? "whole " : "", low,
                  high);
    exit(2);
}

_Noreturn void usage(const char *text, const char *flag)
{
    (void)fprintf(stderr, "Usage: %s\n", text);
    exit(strcmp(flag, "--help") ? 2 : 0);
}
