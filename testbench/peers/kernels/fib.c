/* The nth Fibonacci number, by double recursion. Inlined into itself it takes more cycles. */
__attribute__((noinline)) int kernel(int n) {
    return n < 2 ? n : kernel(n - 1) + kernel(n - 2);
}
