/* The sum of gcd(i, 5040) for i from 1 to n, by Euclid's algorithm. */
static int gcd(int a, int b) {
    while (b) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

int kernel(int n) {
    int sum = 0;
    for (int i = 1; i <= n; i++) sum += gcd(i, 5040);
    return sum;
}
