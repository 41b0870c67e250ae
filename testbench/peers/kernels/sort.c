/* Sorts n pseudo-random numbers by insertion, and gives a hash of the result. */
static int a[200];

static unsigned next(unsigned seed) {
    return seed * 1103515245 + 12345;
}

static void insert(int x, int k) {
    while (k > 0 && a[k - 1] > x) {
        a[k] = a[k - 1];
        k--;
    }
    a[k] = x;
}

unsigned kernel(int n) {
    unsigned seed = 1, hash = 0;
    for (int i = 0; i < n; i++) a[i] = (seed = next(seed)) >> 16;
    for (int i = 1; i < n; i++) insert(a[i], i);
    for (int i = 0; i < n; i++) hash = hash * 31 + a[i];
    return hash;
}
