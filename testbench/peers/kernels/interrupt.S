# Starts a peer with its interrupt on. GCC makes a whole handler for VexRiscv. PicoRV32 has
# instructions of its own, so there a stub saves what any C function may change.
    .section .text.start
    .globl _start
_start:
    j begin
#ifdef PICORV32
    .balign 16
    .macro each_register operation
    .set place, 0
    .irp register, ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7
    \operation \register, place(sp)
    .set place, place + 4
    .endr
    .endm
    addi sp, sp, -64
    each_register sw
    call handler
    each_register lw
    addi sp, sp, 64
    .insn r 0x0b, 0, 2, zero, zero, zero    # retirq
#endif
begin:
    li sp, 0x10000
#ifdef PICORV32
    .insn r 0x0b, 6, 3, zero, zero, zero    # maskirq
#else
    la t0, handler
    csrw mtvec, t0
    li t0, 0x80
    csrw mie, t0
    csrsi mstatus, 8
#endif
1:  addi a0, a0, 1
    j 1b
