// A handler that sets a port, itself or through a CALL, while the program counts.
#define PORT (*(volatile int *)0x80000000)

__attribute__((noinline)) void work(void) { PORT = 1; }

#ifndef PICORV32
__attribute__((interrupt))
#endif
void handler(void) {
    if (CALL) work();
    else PORT = 1;
}
