/* The number of primes below n, by the sieve of Eratosthenes. */
static unsigned char flags[1000];

int kernel(int n) {
    int count = 0;
    for (int i = 0; i < n; i++) flags[i] = 1;
    for (int i = 2; i < n; i++) {
        if (flags[i]) {
            count++;
            for (int j = i * i; j < n; j += i) flags[j] = 0;
        }
    }
    return count;
}
