//! Assembler, disassembler and images for the Hamblin stack processor.
