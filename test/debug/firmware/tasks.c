/* TI-RTOS tasks of every origin, in every state, and one of each thing that they can wait for. */

#define STACK_SIZE 512
#define MILLISECONDS(n) ((n) * 1000 / Clock_tickPeriod)
#define SPARE_INTERRUPT 49

struct own {
    char stack[STACK_SIZE];
    Task_Struct task;
} __attribute__((aligned(8))) reading, spinning, quitting, doomed[4];

struct {
    int other;
    Semaphore_Struct ready;
} drivers[2];
Semaphore_Struct never;
Semaphore_Handle tokens;
Event_Struct alarms, quiet;
GateMutex_Struct door;
Clock_Struct metronome;
Swi_Struct softly;
Hwi_Struct urgently;
Task_Handle napping;

/* What a debugger may ask for. */
volatile enum { NOTHING, FAULT, STICK_IN_SWI, OVERFLOW } mishap;
/* What the kernel itself says. */
Task_Stat napperStat;
Memory_Stats heapStats;
Hwi_StackInfo systemStack;

void wait_for(int ticket)
{
    Semaphore_pend(&drivers[1].ready, BIOS_WAIT_FOREVER);
}

void reader(UArg arg0, UArg arg1)
{
    for (;;)
        wait_for(arg0 + 1000);
}

void napper(UArg arg0, UArg arg1)
{
    Task_sleep(MILLISECONDS(5000));
}

/* Each register holds its own number in every byte, but for r7, which frames hang on. */
void spin(int depth)
{
    __asm volatile("mov r0, #0; mov r1, #0x01010101; mov r2, #0x02020202; mov r3, #0x03030303; mov r4, #0x04040404\n"
                   "mov r5, #0x05050505; mov r6, #0x06060606; mov r8, #0x08080808; mov r9, #0x09090909\n"
                   "mov r10, #0x0a0a0a0a; mov r11, #0x0b0b0b0b; mov r12, #0x0c0c0c0c; spinning_here: b .");
}

void spinner(UArg arg0, UArg arg1)
{
    spin(7);
}

void latecomer(UArg arg0, UArg arg1) {}
void dormant(UArg arg0, UArg arg1) {}
void quitter(UArg arg0, UArg arg1) {}
void finisher(UArg arg0, UArg arg1) {}

void victim(UArg ticks, UArg sleeps)
{
    if (sleeps)
        Task_sleep(ticks);
    Semaphore_pend(&never, ticks);
}

void postman(UArg arg0, UArg arg1)
{
    for (int letter = 0;; letter++)
        Mailbox_post(letters, &letter, BIOS_WAIT_FOREVER);
}

void visitor(UArg arg0, UArg arg1)
{
    GateMutex_enter(&door);
}

/* As TI's POSIX layer runs a thread. */
struct {
    int priority;
    Task_Handle task;
    void (*routine)(void);
} record;

void listener(void)
{
    Event_pend(&alarms, 0x3, 0x10, MILLISECONDS(2000));
}

void stub(UArg routine, UArg thread)
{
    record.routine();
}

void on_interrupt(UArg arg)
{
    Swi_post(&softly);
}

void on_swi(UArg arg0, UArg arg1)
{
    while (mishap == STICK_IN_SWI) {
        for (;;)
            __asm volatile("stuck: nop");
    }
}

/* The clock's Swi interrupts the spinner, and a Hwi interrupts that. */
void on_beat(UArg arg)
{
    Hwi_post(SPARE_INTERRUPT);
    __asm volatile("isb");
    Semaphore_post(&drivers[1].ready);
}

void overflow(void)
{
    for (int n = 0; n < 8; n++)
        ((char *)napping->stack)[n] = n;
}

void lap(int count)
{
    if (mishap == FAULT)
        __asm volatile("mov r4, #44; faulting: udf");
    if (mishap == OVERFLOW)
        overflow();
    Swi_post(&softly);
}

static Task_Handle start(struct own *own, Task_FuncPtr fxn, int priority, UArg arg0, UArg arg1)
{
    Task_Params params;
    Task_Params_init(&params);
    params.priority = priority;
    params.arg0 = arg0;
    params.arg1 = arg1;
    params.stackSize = STACK_SIZE;
    if (own == NULL)
        return Task_create(fxn, &params, NULL);
    params.stack = own->stack;
    Task_construct(&own->task, fxn, &params, NULL);
    return &own->task;
}

void director(UArg arg0, UArg arg1)
{
    GateMutex_enter(&door);
    Task_sleep(MILLISECONDS(1));
    for (int n = 0; n < 4; n++)
        Task_destruct(&doomed[n].task);
    Event_post(&alarms, 0x1);
    Clock_start(&metronome);
    for (int count = 0;; count++) {
        Task_sleep(MILLISECONDS(4));
        Task_stat(napping, &napperStat);
        Memory_getStats(NULL, &heapStats);
        Hwi_getStackInfo(&systemStack, true);
        lap(count);
    }
}

int main(void)
{
    Semaphore_Params binary;
    Semaphore_Params_init(&binary);
    binary.mode = Semaphore_Mode_BINARY;
    Semaphore_construct(&drivers[1].ready, 0, &binary);
    Semaphore_construct(&never, 0, NULL);
    tokens = Semaphore_create(3, NULL, NULL);
    Event_construct(&alarms, NULL);
    Event_construct(&quiet, NULL);
    GateMutex_construct(&door, NULL);
    Hwi_construct(&urgently, SPARE_INTERRUPT, on_interrupt, NULL, NULL);

    Swi_Params low;
    Swi_Params_init(&low);
    low.priority = 0;
    Swi_construct(&softly, on_swi, &low, NULL);
    Clock_Params periodic;
    Clock_Params_init(&periodic);
    periodic.period = MILLISECONDS(4);
    Clock_construct(&metronome, on_beat, MILLISECONDS(2), &periodic);

    start(&reading, reader, 3, 100, 0);
    start(&spinning, spinner, 1, 0, 0);
    start(&quitting, quitter, 3, 0, 0);
    start(&doomed[0], victim, 3, BIOS_WAIT_FOREVER, false);
    start(&doomed[1], victim, 3, MILLISECONDS(900), false);
    start(&doomed[2], victim, 3, MILLISECONDS(900), true);
    start(&doomed[3], victim, 1, 0, false);
    napping = start(NULL, napper, 3, 0, 0);
    start(NULL, latecomer, 1, 11, 22);
    /* Later versions of the POSIX layer put the routine in the place of the stub. */
    start(NULL, stub, -1, (UArg)dormant, (UArg)&record)->fxn = dormant;
    start(NULL, finisher, 3, 0, 0);
    start(NULL, postman, 3, 0, 0);
    start(NULL, visitor, 3, 0, 0);
    record.routine = listener;
    record.task = start(NULL, stub, 3, (UArg)listener, (UArg)&record);
    BIOS_start();
}
