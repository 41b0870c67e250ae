/* The wrapping sum of 3x^4 + 5x^3 + 7x^2 + 11x + 13 for x below n, by Horner's rule. */
unsigned kernel(unsigned n) {
    unsigned sum = 0;
    for (unsigned x = 0; x < n; x++) sum += (((3 * x + 5) * x + 7) * x + 11) * x + 13;
    return sum;
}
