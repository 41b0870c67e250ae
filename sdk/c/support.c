/* What `hamblin cc` links in place of the C library's own: a heap that knows where memory ends, and
 * copies that are one instruction of WebAssembly. A program's own definitions win over these. */
#include <stdint.h>
#include <stdlib.h>
#include <wasi/api.h>

#define WEAK __attribute__((weak, target("bulk-memory")))

/* With that instruction, clang would take the `errno` of <errno.h> for a thread's own. */
extern int errno;

__attribute__((import_module("hamblin"), import_name("memory_end"))) uintptr_t hamblin_memory_end_(void);
extern char __heap_base;

WEAK void *memcpy(void *restrict to, const void *restrict from, size_t n) { return __builtin_memmove(to, from, n); }
WEAK void *memmove(void *to, const void *from, size_t n) { return __builtin_memmove(to, from, n); }
WEAK void *memset(void *at, int byte, size_t n) { return __builtin_memset(at, byte, n); }

/* A block's size counts its own word, and keeps every block's contents at a multiple of 8. The free
 * blocks are listed by rising address, so that neighbours can be joined. */
typedef struct Block {
    size_t size;
    struct Block *next;
} Block;

/* Its size is 0 until the heap has been made. */
static Block free_list;

static Block *after(Block *block, size_t bytes) { return (Block *)((uintptr_t)block + bytes); }

static void give_back(void *contents) {
    if (!contents) return;
    Block *block = after(contents, -sizeof(size_t)), *before = &free_list;
    while (before->next && before->next < block) before = before->next;
    block->next = before->next;
    before->next = block;
    for (int side = 0; side < 2; side++, block = before) {
        if (block != &free_list && after(block, block->size) == block->next) {
            block->size += block->next->size;
            block->next = block->next->next;
        }
    }
}

/* Makes two blocks of one, and gives the second. */
static Block *split(Block *block, size_t bytes) {
    Block *rest = after(block, bytes);
    rest->size = block->size - bytes;
    block->size = bytes;
    return rest;
}

static void *take(size_t bytes) {
    uintptr_t start = (uintptr_t)&__heap_base + 4, end = hamblin_memory_end_();
    if (!free_list.size && start + 8 <= end) {
        free_list.next = (Block *)start;
        *free_list.next = (Block){(end - start) & -8u, NULL};
    }
    free_list.size = 1;
    size_t size = (bytes + sizeof(size_t) + 7) & -8u;
    for (Block *before = &free_list, *block; bytes < end && (block = before->next); before = block) {
        if (block->size < size) continue;
        before->next = block->next;
        if (block->size > size) give_back(&split(block, size)->next);
        return &block->next;
    }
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
    size_t held = malloc_usable_size(old);
    if (old && bytes <= held) return old;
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
