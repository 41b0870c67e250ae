/* CoreMark's settings: one context, static memory, no reals, and port.c for the rest. */
#include <stddef.h>

#define HAS_FLOAT 0
#define HAS_STDIO 0
#define HAS_PRINTF 0
#define MAIN_HAS_NOARGC 1
#define MAIN_HAS_NORETURN 0
#define MULTITHREAD 1
#define SEED_METHOD SEED_VOLATILE
#define MEM_METHOD MEM_STATIC
#define MEM_LOCATION "static"
#define COMPILER_VERSION ""
#define COMPILER_FLAGS ""

typedef unsigned char ee_u8;
typedef short ee_s16;
typedef unsigned short ee_u16;
typedef int ee_s32;
typedef unsigned ee_u32, ee_ptr_int, CORE_TICKS;
typedef size_t ee_size_t;
typedef struct {
    ee_u8 unused;
} core_portable;

#define align_mem(at) (void *)(((ee_ptr_int)(at) + 3) & ~3)
#define portable_init(port, count, arguments)
#define portable_fini(port)
#define ee_printf print

extern ee_u32 default_num_contexts;
#include "print.h"
