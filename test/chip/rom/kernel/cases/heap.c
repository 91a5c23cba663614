#include "harness.h"

static char buffer[512] __attribute__((aligned(256)));
static HeapMem_Handle heap;

static HeapMem_Params paramsFor(size_t offset, size_t size, size_t minBlockAlign)
{
    HeapMem_Params params;
    HeapMem_Params_init(&params);
    params.buf = buffer + offset;
    params.bufSize = size;
    params.minBlockAlign = minBlockAlign;
    return params;
}

static void createHeap(size_t offset, size_t size, size_t minBlockAlign)
{
    const HeapMem_Params params = paramsFor(offset, size, minBlockAlign);
    heap = HeapMem_create(&params, NULL);
}

/* Blocks are named by their offsets in the buffer. */
static int allocate(size_t size, size_t align)
{
    Error_Block eb;
    Error_init(&eb);
    const char *block = Memory_alloc(heap, size, align, &eb);
    EXPECT_EQUAL(Error_check(&eb), block == NULL);
    return block == NULL ? -1 : block - buffer;
}

static void release(int offset, size_t size)
{
    Memory_free(heap, buffer + offset, size);
}

#define EXPECT_FREE(total, largest) \
    do { \
        Memory_Stats stats; \
        Memory_getStats(heap, &stats); \
        EXPECT_EQUAL(stats.totalFreeSize, total); \
        EXPECT_EQUAL(stats.largestFreeSize, largest); \
    } while (0)

CASE("blocks are cut from the front of the first gap that fits, in units of 8 bytes")
{
    createHeap(0, 512, 0);
    EXPECT_EQUAL(allocate(1, 0), 0);
    EXPECT_EQUAL(allocate(33, 1), 8);
    EXPECT_EQUAL(allocate(8, 4), 48);
    EXPECT_EQUAL(allocate(16, 0), 56);
    EXPECT_EQUAL(allocate(8, 0), 72);
    release(8, 33);
    release(56, 16);
    EXPECT_FREE(488, 432);
    EXPECT_EQUAL(allocate(16, 0), 8);
    EXPECT_EQUAL(allocate(32, 0), 80);
    EXPECT_EQUAL(allocate(24, 0), 24);
    EXPECT_EQUAL(allocate(9, 0), 56);
    EXPECT_FREE(400, 400);
}

CASE("what an alignment passes over stays free")
{
    createHeap(0, 512, 0);
    allocate(8, 0);
    EXPECT_EQUAL(allocate(8, 64), 64);
    EXPECT_FREE(496, 440);
    EXPECT_EQUAL(allocate(256, 256), 256);
    EXPECT_EQUAL(allocate(8, 256), -1);
    EXPECT_EQUAL(allocate(56, 0), 8);
    EXPECT_FREE(184, 184);
}

CASE("a freed block joins its free neighbours, in whatever order they are freed")
{
    static const char orders[][3] = { { 0, 1, 2 }, { 0, 2, 1 }, { 1, 0, 2 }, { 1, 2, 0 }, { 2, 0, 1 }, { 2, 1, 0 } };
    createHeap(0, 96, 0);
    for (unsigned i = 0; i < COUNT(orders); i++) {
        for (int block = 0; block < 3; block++)
            EXPECT_EQUAL(allocate(32, 0), 32 * block);
        EXPECT_FREE(0, 0);
        release(32 * orders[i][0], 32);
        release(32 * orders[i][1], 32);
        EXPECT_FREE(64, orders[i][2] == 1 ? 32 : 64);
        release(32 * orders[i][2], 32);
        EXPECT_FREE(96, 96);
        EXPECT(heap->head.next == (void *)buffer && heap->head.next->next == NULL);
    }
}

CASE("a heap gives its last byte, and then raises an error")
{
    createHeap(0, 128, 0);
    EXPECT_EQUAL(allocate(129, 0), -1);
    EXPECT_EQUAL(allocate(0x80000000, 0), -1);
    EXPECT_EQUAL(allocate(128, 0), 0);
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Memory_alloc(heap, 5, 0, eb), NULL);
    EXPECT(eb->id == E_MEMORY && eb->arg[0] == (IArg)heap && eb->arg[1] == 5 && eb->site.mod == ID_HEAP_MEM);
    heaps(HeapMem_restore__E)(heap);
    EXPECT_FREE(128, 128);
    EXPECT_END(xdc(System_abortSpin__E), "");
    Memory_alloc(heap, 136, 0, NULL);
}

CASE("a heap's buffer is trimmed to its alignment")
{
    createHeap(3, 100, 0);
    Memory_Stats stats;
    Memory_getStats(heap, &stats);
    EXPECT_EQUAL(stats.totalSize, 88);
    EXPECT_EQUAL(allocate(88, 0), 8);
    HeapMem_delete(&heap);
    EXPECT(heap == NULL && freeHeap() == HEAP_SIZE);
}

CASE("minBlockAlign rounds every block")
{
    createHeap(0, 512, 32);
    EXPECT_EQUAL(allocate(1, 0), 0);
    EXPECT_EQUAL(allocate(33, 0), 32);
    EXPECT_FREE(416, 416);
    release(0, 1);
    release(32, 33);
    EXPECT_FREE(512, 512);
}

CASE("Memory_calloc and Memory_valloc fill what they give")
{
    memset(buffer, 0xA5, sizeof buffer);
    createHeap(0, 64, 0);
    const char *zeroes = Memory_calloc(heap, 11, 0, NULL);
    const char *sevens = Memory_valloc(heap, 11, 0, 7, NULL);
    EXPECT(zeroes[0] == 0 && zeroes[10] == 0 && zeroes[11] == 0xA5);
    EXPECT(sevens[0] == 7 && sevens[10] == 7 && sevens[11] == 0xA5);
    EXPECT_EQUAL(Memory_calloc(heap, 64, 0, newErrorBlock()), NULL);
    EXPECT_EQUAL(xdc(Memory_getMaxDefaultTypeAlign__E)(), 8);
}

static void allocateAndNote(void)
{
    Memory_free(NULL, Memory_alloc(NULL, 8, 0, NULL), 8);
    note('a');
}

CASE("heaps are guarded by a mutex, for which a task may have to wait")
{
    extern const GateMutex_Handle ti_sysbios_heaps_HeapMem_Module__gateObj__C;
    GateMutex_Handle gate = ti_sysbios_heaps_HeapMem_Module__gateObj__C;
    EXPECT_EQUAL(Memory_defaultHeap->fxns->isBlocking(Memory_defaultHeap), true);
    const IArg key = heaps(HeapMem_Module_GateProxy_enter__E)(gate);
    newTask(allocateAndNote, HIGHER, 0);
    note('t');
    heaps(HeapMem_Module_GateProxy_leave__E)(gate, key);
    EXPECT_NOTES("ta");
}

static void *allocateNothing(HeapMem_Handle self, size_t size, size_t align, Error_Block *eb)
{
    EXPECT(self == heap && size == 10 && align == 8);
    note('a');
    return NULL;
}

static void freeNothing(HeapMem_Handle self, void *block, size_t size)
{
    EXPECT(self == heap && block == buffer && size == 10);
    note('f');
}

CASE("Memory calls any kind of heap through its table, and raises the error if that does not")
{
    static const IHeap_Fxns fxns = { .alloc = allocateNothing, .free = freeNothing };
    static HeapMem_Struct other = { .fxns = &fxns };
    heap = &other;
    CONFIGURE(xdc_runtime_Memory_defaultHeapInstance__C, heap);
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Memory_alloc(NULL, 10, 0, eb), NULL);
    EXPECT_EQUAL(eb->id, E_MEMORY);
    EXPECT_EQUAL(eb->arg[0], NULL);
    EXPECT_EQUAL(eb->arg[1], 10);
    EXPECT_EQUAL(eb->site.mod, ID_MEMORY);
    Memory_free(NULL, buffer, 10);
    xdc(Memory_HeapProxy_alloc__E)(heap, 10, 8, eb);
    xdc(Memory_HeapProxy_free__E)(heap, buffer, 10);
    EXPECT_NOTES("afaf");
}

CASE("HeapMem's inner functions")
{
    HeapMem_Struct object = { .fxns = &HeapMem_fxns };
    const HeapMem_Params params = paramsFor(0, 64, 0);
    heap = &object;
    heaps(HeapMem_Instance_init__E)(heap, &params);
    EXPECT(heap->buf == buffer && heap->head.size == 64 && heap->minBlockAlign == 8);
    EXPECT_FREE(64, 64);
#if CC26X0R2
    EXPECT_EQUAL(heaps(HeapMem_allocUnprotected__E)(heap, 20, 8), buffer);
    EXPECT_EQUAL(heaps(HeapMem_allocUnprotected__E)(heap, 48, 8), NULL);
    heaps(HeapMem_freeUnprotected__E)(heap, buffer, 20);
    EXPECT_FREE(64, 64);
#endif
}
