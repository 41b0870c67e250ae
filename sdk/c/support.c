/* What `hamblin cc` links in place of the C library's own: a heap that grows a little at a time, and
 * copies that are one instruction of WebAssembly. A program's own definitions win over these. */
#include <stdint.h>
#include <stdlib.h>
#include <wasi/api.h>

#define WEAK __attribute__((weak, target("bulk-memory")))

/* With that instruction, clang would take the `errno` of <errno.h> for a thread's own. */
extern int errno;

__attribute__((import_module("hamblin"), import_name("claim_heap"))) int hamblin_claim_heap_(uintptr_t end);
extern char __heap_base;

WEAK void *memcpy(void *restrict to, const void *restrict from, size_t n) { return __builtin_memmove(to, from, n); }
WEAK void *memmove(void *to, const void *from, size_t n) { return __builtin_memmove(to, from, n); }
WEAK void *memset(void *at, int byte, size_t n) { return __builtin_memset(at, byte, n); }

/* The library's calls itself, and memory would be kept for that recursion. `printf` uses it. */
WEAK double frexp(double x, int *exponent) {
    union { double real; uint64_t bits; } it = {x};
    int scaled = it.bits << 1 >> 53 ? 0 : 64;
    if (scaled) it.real *= 0x1p64;
    int biased = it.bits << 1 >> 53;
    *exponent = 0;
    if (biased == 0 || biased == 2047) return x;
    *exponent = biased - 1022 - scaled;
    it.bits += (uint64_t)(1022 - biased) << 52;
    return it.real;
}

/* A block's size counts its own word, and keeps every block's contents at a multiple of 16. The free
 * blocks are listed by rising address, so that neighbours can be joined. */
typedef struct Block {
    size_t size;
    struct Block *next;
} Block;

static Block free_list;
static Block *heap_end = (Block *)(&__heap_base + 16 - sizeof(size_t));

static Block *after(void *block, size_t bytes) { return (Block *)((uintptr_t)block + bytes); }

static size_t size_for(size_t bytes) { return bytes >> 30 ? 1u << 30 : (bytes + sizeof(size_t) + 15) & -16u; }

/* Moves the end of the heap, unless it would come too near the stack. */
static int end_at(Block *end) { return hamblin_claim_heap_((uintptr_t)end) && (heap_end = end); }

/* The last entry of the list that lies below `block`. */
static Block *free_before(Block *block) {
    Block *before = &free_list;
    while (before->next && before->next < block) before = before->next;
    return before;
}

static void give_back(void *contents) {
    if (!contents) return;
    Block *block = after(contents, -sizeof(size_t)), *before = free_before(block);
    /* It has been freed already, or was never taken. */
    if (block >= heap_end || before->next == block || after(before, before->size) > block) __builtin_trap();
    block->next = before->next;
    before->next = block;
    if (after(block, block->size) == block->next) *block = (Block){block->size + block->next->size, block->next->next};
    if (after(before, before->size) == block) *before = (Block){before->size + block->size, block->next}, block = before;
    if (after(block, block->size) == heap_end && end_at(block)) free_before(block)->next = NULL;
}

/* Makes two blocks of one, and gives the second. */
static Block *split(Block *block, size_t size) {
    Block *rest = after(block, size);
    rest->size = block->size - size;
    block->size = size;
    return rest;
}

static void *trimmed(Block *block, size_t size) {
    if (block->size > size) give_back(&split(block, size)->next);
    return &block->next;
}

static void *take(size_t bytes) {
    size_t size = size_for(bytes);
    Block *block;
    for (Block *before = &free_list; (block = before->next); before = block) {
        if (block->size < size) continue;
        before->next = block->next;
        return trimmed(block, size);
    }
    block = heap_end;
    if (end_at(after(block, size))) return block->size = size, &block->next;
    errno = __WASI_ERRNO_NOMEM;
    return NULL;
}

WEAK void *malloc(size_t bytes) { return take(bytes); }
WEAK void free(void *contents) { give_back(contents); }
WEAK size_t malloc_usable_size(void *contents) { return contents ? after(contents, -sizeof(size_t))->size - sizeof(size_t) : 0; }

WEAK void *calloc(size_t count, size_t each) {
    uint64_t bytes = (uint64_t)count * each;
    void *contents = take(bytes > SIZE_MAX ? SIZE_MAX : (size_t)bytes);
    return contents ? __builtin_memset(contents, 0, (size_t)bytes) : NULL;
}

WEAK void *realloc(void *old, size_t bytes) {
    if (!old) return take(bytes);
    size_t size = size_for(bytes), held = malloc_usable_size(old);
    Block *block = after(old, -sizeof(size_t)), *next = after(block, block->size), *before = free_before(next);
    if (next == heap_end && size > block->size && end_at(after(block, size))) block->size = size;
    if (next == before->next && block->size + next->size >= size) block->size += next->size, before->next = next->next;
    if (block->size >= size) return trimmed(block, size);
    void *contents = take(bytes);
    if (contents) {
        __builtin_memmove(contents, old, held);
        give_back(old);
    }
    return contents;
}

WEAK void *aligned_alloc(size_t alignment, size_t bytes) {
    void *contents = take((alignment | bytes) >> 30 ? SIZE_MAX : bytes + alignment);
    size_t spare = -(uintptr_t)contents & (alignment - 1);
    if (!spare) return contents;
    Block *block = split(after(contents, -sizeof(size_t)), spare);
    give_back(contents);
    return &block->next;
}

WEAK int posix_memalign(void **contents, size_t alignment, size_t bytes) {
    if (alignment < sizeof(void *) || alignment & (alignment - 1)) return __WASI_ERRNO_INVAL;
    return (*contents = aligned_alloc(alignment, bytes)) ? 0 : __WASI_ERRNO_NOMEM;
}

/* The library's names for its own use. */
WEAK void *__libc_malloc(size_t bytes) { return malloc(bytes); }
WEAK void *__libc_calloc(size_t count, size_t each) { return calloc(count, each); }
WEAK void __libc_free(void *contents) { free(contents); }
