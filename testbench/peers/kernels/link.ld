SECTIONS {
    . = 0;
    .text : { *(.text.start) *(.text*) *(.rodata* .srodata*) }
    .data : { *(.data* .sdata*) }
    .bss : { __bss_start = .; *(.sbss* .bss*) _end = .; }
}
