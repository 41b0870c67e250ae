/* Sorts some square roots, with the C library's printf, malloc, qsort and sqrt on doubles. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int by_size(const void *one, const void *other) {
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

int main(void) {
    size_t count = 5;
    double *roots = malloc(count * sizeof *roots);
    if (!roots) return 1;
    for (size_t i = 0; i < count; i++) roots[i] = sqrt((i * 37 + 5) % 23);
    qsort(roots, count, sizeof *roots, by_size);
    for (size_t i = 0; i < count; i++) printf("%zu: %.15f %g\n", i, roots[i], roots[i] * 1e20);
    free(roots);
}
