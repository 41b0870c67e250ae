#ifndef __ASSEMBLER__
int print(const char *format, ...);
#endif
