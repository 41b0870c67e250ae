# Calls the kernel twice, the first time to warm the caches. The bench counts the
# cycles between the stores to STARTED and FINISHED, and takes the result from the second.
    .equ PORTS, 0x80000000
    .equ STARTED, 0
    .equ FINISHED, 4

    .section .text.start
    .globl _start
_start:
    li sp, 0x10000
    li s0, PORTS
again:
    la t0, __bss_start
    la t1, _end
1:  sb zero, 0(t0)
    addi t0, t0, 1
    bltu t0, t1, 1b
    call prepare
    li a0, SIZE
    sw zero, STARTED(s0)
    call kernel
    sw a0, FINISHED(s0)
    j again

    .weak prepare
prepare:
    ret
