/* The number of ways to place n queens on an n by n board, by backtracking. */
static int n;
static unsigned char columns[16], rising[32], falling[32];

static int is_free(int row, int column) {
    return !columns[column] && !rising[row + column] && !falling[row - column + n];
}

static void mark(int row, int column, int taken) {
    columns[column] = taken;
    rising[row + column] = taken;
    falling[row - column + n] = taken;
}

static int ways(int row) {
    if (row == n) return 1;
    int count = 0;
    for (int i = 0; i < n; i++) {
        if (is_free(row, i)) {
            mark(row, i, 1);
            count += ways(row + 1);
            mark(row, i, 0);
        }
    }
    return count;
}

int kernel(int size) {
    n = size;
    return ways(0);
}
