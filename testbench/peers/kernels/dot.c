/* The dot product of the first n ints of two arrays. */
static int a[256], b[256];

void prepare(void) {
    for (int i = 0; i < 256; i++) {
        a[i] = i;
        b[i] = 3 * i + 1;
    }
}

int kernel(int n) {
    int sum = 0;
    for (int i = 0; i < n; i++) sum += a[i] * b[i];
    return sum;
}
