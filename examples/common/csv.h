/* Writes tables of numbers, and exits with a message if it cannot. */
#ifndef CSV_H
#define CSV_H

#include <stdio.h>

FILE *csv_open(const char *name, const char *header);
void csv_write(FILE *file, const double *values, int count);
void csv_close(FILE *file);

#define CSV_ROW(file, ...)                         \
    csv_write(file, (const double[]){__VA_ARGS__}, \
              sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

#endif
