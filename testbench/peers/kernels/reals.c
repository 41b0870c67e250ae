/* The sum of (x*x + 1.5) / (x + 2) for x = 0, 0.25, 0.5 and so on, n terms in all. */
float kernel(int n) {
    float sum = 0;
    for (int i = 0; i < n; i++) {
        float x = i * 0.25f;
        sum += (x * x + 1.5f) / (x + 2.0f);
    }
    return sum;
}
