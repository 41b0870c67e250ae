; The monitor: it starts the program, reports how it ended, and loads the next one.
;
; Reset, `halt` and every trap enter it. It is assembled for address 0 and runs from ORIGIN, just
; above the program's memory. mod.rs defines the names that are in capitals and not defined here.

HOSTED = 1                      ; SYSTEM, read: a host has called for attention
SENDING = 2                     ; SYSTEM, read: the UART is busy
HALTED = 1                      ; SYSTEM, written: the output `halted`
TRAPPED = 2                     ; SYSTEM, written: the output `trapped`

QUOTE = -2                      ; With OPENING or CLOSING after it, this frames a message to the host.
OPENING = 2
CLOSING = 3

ACCEPTED = 0                    ; The answers to a program.
WRONG_VERSION = 1
TOO_LONG = 2
WRONG_CHECKSUM = 3

WORDS = ORIGIN / 4
PROGRAM_END = 0                 ; In `state`: the words of the program, or 0 if there is none.
DIRTY_END = 1                   ; In `state`: the words of memory that a run may have changed.
PRINTER_SIZE = 2                ; In `state`: the words just below the monitor that print reals, or 0.

first = g0                      ; The word of memory at which the unloaded stacks begin.
count = g1
crc = g2                        ; The CRC-32 of the words so far, before its last inversion.
ending = g3                     ; The register CAUSE, as the program left it.
returns = g4                    ; The depth of the return stack.
was_full = g5                   ; 1 if the nest was full, and its top is in `top`.
top = g6
ceiling = g7                    ; The word of memory at which the unloaded stacks end.
memory = a0                     ; The program's memory.
kept = a1                       ; `state`
letters = a2                    ; `texts`

; ---- Entry. Either stack may be full, so this part has one cell of the nest and makes no call.

        lit 0
        jump entered
        nop
        set top                 ; The entry with a full nest, at byte 4.
        lit 1
entered:
        set was_full
        in DEPTHS
        and 0x1FF
        add was_full
        set count
        in DEPTHS
        shr 16
        set returns
        in CAUSE
        set ending
        lit ORIGIN << 16
        describe memory
        lit ORIGIN + state + (12 << 16)
        describe kept
        lit WORDS
        set ceiling
        lit PRINTER_SIZE
        load kept
        jeq.keep 0, unload
        sub.to ceiling

; A built-in program that ends with reals has the compiler's code to print its stack.
        shr ending, 16
        xor HALT_CODE
        jne.keep 0, unload
        drop
        in SYSTEM
        jany.keep HOSTED, unload
        drop
        lit RESULTS
        xor count
        jne.keep 0, unload
        drop
        jeq was_full, 0, print
        get top
print:  call reals
        lit HALTED
        jump rest
reals:  lit PRINTER
        save
        ret r0

unload: drop
        get ceiling
        set first
        jeq was_full, 0, unload_nest
        get top

; Both stacks go to the top of the program's memory, bottom first, with the nest above the other.
unload_nest:
        jeq count, 0, unload_returns
        add.to count, -1
        add.to first, -1
        store first, memory
        jump unload_nest
unload_returns:
        get count
        jeq returns, unloaded
        add.to count, 1
        add.to first, -1
        restore
        store first, memory
        jump unload_returns
unloaded:
        lit ORIGIN + texts + ((texts_end - texts) << 16)
        describe letters
        lit PROGRAM_END
        load kept
        jle first, intact
        call forget
intact: shr ending, 16
        jeq.keep RESET_CODE, reset
        jgt.keep 15, failed     ; The monitor itself has trapped.
        in SYSTEM
        jany HOSTED, report

; ---- How the program ended, for a person: its stack, or its trap and the address.

        jne.keep HALT_CODE, trap
        get ceiling
        get first
        add returns
        do ended
cell:   load r0, memory
        call number
        loop cell
ended:  jne HALT_CODE, failed
        lit HALTED
        jump rest

trap:   lit 0
        call say
        call say
        lit 1
        call say
        lit 12
nibble: get ending
        over
        shr
        and 15
        jlt.keep 10, decimal
        add 'a' - '0' - 10
decimal:
        add '0'
        out CONSOLE
        add -4
        jge.keep 0, nibble
        lit 13
        out CONSOLE
        lit 10
        out CONSOLE
failed: lit HALTED | TRAPPED
rest:   call drain
        out SYSTEM
idle:   in CONSOLE              ; Only a reset or a call for attention ends this.
        drop
        jump idle

; ---- The same for the host: CAUSE, the cycles, the return stack's depth, and both stacks.

report: call open
        get ending
        call tell
        in CYCLES
        call tell
        get returns
        call tell
        get ceiling
        get first
        do told
item:   load r0, memory
        call tell
        loop item
told:   call close
        jump ended

; ---- Reset: run the program that is there, or take one from the host.

reset:  in SYSTEM
        jclear HOSTED, start
        call word               ; The host's token comes back, so that it knows this answer.
        call open
        call tell
        lit VERSION
        call tell
        lit ORIGIN
        call tell
        lit HAS_FPU
        call tell
        lit PINS
        call tell
        in.dev CLOCK_HZ
        call tell
        call close

        lit -1
        set crc
        lit WRONG_VERSION
        call word
        jne VERSION, refuse
        lit TOO_LONG
        call word
        keep count
        lit WORDS + 1
        ltu
        jeq 0, refuse
        call forget
        get count
        lit 0
        do received
receive:
        call word
        store r0, memory
        loop receive
received:
        lit WRONG_CHECKSUM
        get crc
        invert
        call word
        jne refuse
        get count
        lit PROGRAM_END
        store kept
        lit ACCEPTED
        call answer

; Memory beyond the program is zeroed, but for the first run after configuration, when it is so.
start:  lit DIRTY_END
        load kept
        lit PROGRAM_END
        load kept
        jeq.keep 0, idle
        do zeroed
zero:   lit 0
        store r0, memory
        loop zero
zeroed: call soil
        call drain

; The program must not inherit the descriptors, two of which reach into the monitor.
        lit 0
        describe memory
        lit 0
        describe kept
        lit 0
        describe letters
        lit 0
        keep first
        keep count
        keep crc
        keep ending
        keep returns
        keep was_full
        keep top
        keep ceiling
        halt

refuse: call answer
        jump idle

; ( -- )  There is no longer a whole program in memory.
forget: lit 0
        lit PROGRAM_END
        store kept
        lit 0
        lit PRINTER_SIZE
        store kept
; ( -- )  Memory is no longer as configuration left it.
soil:   lit WORDS
        lit PRINTER_SIZE
        load kept
        sub
        lit DIRTY_END
        store kept
        ret r0

; ---- The serial line.

; ( -- )  Waits until the last stop bit is out.
drain:  in SYSTEM
        jany SENDING, drain
        ret r0

; ( -- word )  Reads a word, low byte first, and adds it to the CRC.
word:   lit 0
        lit 0
byte:   in CONSOLE
        over
        shl
        rot
        or
        swap
        add 8
        jne.keep 32, byte
        drop
; ( word -- word )
absorb: dup
        xor crc
        lit 31
        save
        lit 0
        save
bit:    jany.keep 1, odd
        shr 1
        loop bit
        jump absorbed
odd:    shr 1
        lit 0xEDB88320
        xor
        loop bit
absorbed:
        set crc
        ret r2

; ( -- )  Begins a message.
open:   lit -1
        set crc
        lit OPENING
        jump frame
; ( n -- )  Sends a message of one number.
answer: call open
        call tell
; ( -- )  Ends a message with its checksum.
close:  get crc
        invert
        call number
        lit CLOSING
frame:  lit QUOTE
        out CONSOLE
        out CONSOLE
        ret r0

; ( n -- )  Sends one number of a message.
tell:   call absorb
; ( n -- )  Prints an int as `.` does.
number: jge.keep 0, magnitude
        lit '-'
        out CONSOLE
        invert
        addw 1
magnitude:
        call digits
        lit ' '
        out CONSOLE
        ret r0
; ( unsigned -- )
digits: dup
        shr 1
        div 5
        jeq.keep 0, digit
        dup
        call digits
digit:  mulw 10
        subw
        add '0'
        out CONSOLE
        ret r0

; ( n -- )  Prints text n. A trap's code is the number of its name.
say:    set count
        lit 0
letter: dup
        loadb letters
        jne.keep 0, within
        add.to count, -1
        jump skip
within: jne count, 0, skip
        dup
        out CONSOLE
skip:   drop
        add 1
        jge count, 0, letter
        drop
        ret r0

        .align
state:  .word PROGRAM_WORDS, 0, (ORIGIN - PRINTER) / 4
texts:  .byte 13, 10, "trap: ", 0, " at 0x", 0
; mod.rs goes on with the names of the traps, and `texts_end`.
