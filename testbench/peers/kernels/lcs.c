/* The length of the longest common subsequence of two pseudo-random texts of n letters. */
static unsigned char first[64], second[64];
static int lengths[65];

static unsigned next(unsigned seed) {
    return seed * 1103515245 + 12345;
}

static void next_row(int n, int letter) {
    int diagonal = 0, left = 0;
    for (int i = 0; i < n; i++) {
        int above = lengths[i + 1];
        if (letter == second[i]) left = diagonal + 1;
        else if (above > left) left = above;
        diagonal = above;
        lengths[i + 1] = left;
    }
}

int kernel(int n) {
    unsigned seed = 1;
    for (int i = 0; i < n; i++) {
        first[i] = (seed = next(seed)) >> 30;
        second[i] = (seed = next(seed)) >> 30;
    }
    for (int i = 0; i < n; i++) next_row(n, first[i]);
    return lengths[n];
}
