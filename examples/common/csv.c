#include "csv.h"

#include <stdlib.h>

FILE *csv_open(const char *name, const char *header)
{
    FILE *file = fopen(name, "w");
    if (!file) {
        perror(name);
        exit(EXIT_FAILURE);
    }
    (void)fprintf(file, "%s\n", header);
    return file;
}

void csv_write(FILE *file, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        (void)fprintf(file, "%.6g%c", values[i], i + 1 < count ? ',' : '\n');
}

void csv_close(FILE *file)
{
    if (!ferror(file) && fclose(file) == 0) return;
    perror("writing a table");
    exit(EXIT_FAILURE);
}
