#include "harness.h"

static Mailbox_Handle mailbox;

static char take(uint32_t timeout)
{
    char message = '-';
    Mailbox_pend(mailbox, &message, timeout);
    return message;
}

static bool put(char message, uint32_t timeout)
{
    return Mailbox_post(mailbox, &message, timeout);
}

CASE("a mailbox copies whole messages, in order, until it is full")
{
    char text[] = "........";
    for (int round = 0; round < 3; round++) {
        EXPECT_EQUAL(Mailbox_post(staticMailbox, "firstly", BIOS_NO_WAIT), true);
        EXPECT_EQUAL(Mailbox_post(staticMailbox, "second", BIOS_WAIT_FOREVER), true);
        EXPECT_EQUAL(Mailbox_post(staticMailbox, "third", BIOS_NO_WAIT), false);
        EXPECT_EQUAL(Mailbox_getNumPendingMsgs(staticMailbox), 2);
        EXPECT_EQUAL(Mailbox_pend(staticMailbox, text + 1, BIOS_NO_WAIT), true);
        EXPECT(strcmp(text, ".first..") == 0);
        EXPECT_EQUAL(Mailbox_pend(staticMailbox, text + 1, 100), true);
        EXPECT_EQUAL(Mailbox_pend(staticMailbox, text + 1, BIOS_NO_WAIT), false);
        EXPECT(strcmp(text, ".secon..") == 0);
        EXPECT_EQUAL(Mailbox_getNumPendingMsgs(staticMailbox), 0);
    }
}

static void readOne(UArg name)
{
    const char message = take(BIOS_WAIT_FOREVER);
    note(name);
    note(message);
}

CASE("readers wait for a message, and get them in the order that they came")
{
    mailbox = Mailbox_create(1, 2, NULL, NULL);
    newTask(readOne, HIGHER, 'a');
    newTask(readOne, HIGHEST, 'b');
    put('1', BIOS_NO_WAIT);
    note('.');
    put('2', BIOS_NO_WAIT);
    EXPECT_NOTES("a1.b2");
}

static void writeDigits(void)
{
    for (char digit = '1'; digit <= '4'; digit++)
        EXPECT(put(digit, BIOS_WAIT_FOREVER));
    note('w');
}

CASE("a writer waits for room")
{
    mailbox = Mailbox_create(1, 2, NULL, NULL);
    newTask(writeDigits, HIGHER, 0);
    for (int i = 0; i < 5; i++)
        note(take(BIOS_NO_WAIT));
    EXPECT_NOTES("1w234-");
}

CASE("reading and writing time out")
{
    mailbox = Mailbox_create(1, 1, NULL, NULL);
    uint32_t start = Clock_getTicks();
    note(take(200));
    EXPECT_ELAPSED(start, 200);
    put('1', BIOS_NO_WAIT);
    start = Clock_getTicks();
    EXPECT(!put('2', 300));
    EXPECT_ELAPSED(start, 300);
    note(take(BIOS_NO_WAIT));
    note(take(BIOS_NO_WAIT));
    EXPECT_NOTES("-1-");
}

static void postFromInterrupt(UArg message)
{
    note(put(message, BIOS_NO_WAIT) ? '+' : '-');
}

CASE("a Hwi may post")
{
    mailbox = Mailbox_create(1, 1, NULL, NULL);
    newHwi(INT_A, postFromInterrupt, 0x40, 'h');
    newTask(readOne, HIGHER, 'r');
    for (int i = 0; i < 3; i++)
        Hwi_post(INT_A);
    EXPECT_NOTES("+rh+-");
}

CASE("a mailbox's messages take a link each and are padded to 8 bytes, and are freed with it")
{
    mailbox = Mailbox_create(9, 3, NULL, NULL);
    EXPECT_EQUAL(HEAP_SIZE - freeHeap(), 88 + 3 * 24);
    EXPECT(mailbox->msgSize == 9 && mailbox->numMsgs == 3 && mailbox->numFreeMsgs == 3);
    EXPECT_EQUAL(mailbox->freeQue.next, mailbox->allocBuf);
    EXPECT_EQUAL(lengthOf(&mailbox->freeQue), 3);
    EXPECT(mailbox->freeSem.count == 3 && mailbox->dataSem.count == 0);
    Mailbox_delete(&mailbox);
    EXPECT_EQUAL(mailbox, NULL);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

CASE("a mailbox may be given its buffer, in which messages are not padded")
{
    static Mailbox_Struct constructed;
    static char buffer[2 * 12] __attribute__((aligned(8)));
    Mailbox_Params params;
    Mailbox_Params_init(&params);
    params.buf = buffer;
    params.bufSize = sizeof buffer;
    mailbox = &constructed;
    Mailbox_construct(mailbox, 4, 2, &params, NULL);
    Mailbox_post(mailbox, "aaa", BIOS_NO_WAIT);
    Mailbox_post(mailbox, "bbb", BIOS_NO_WAIT);
    EXPECT(buffer[8] == 'a' && buffer[20] == 'b');
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
    Mailbox_destruct(mailbox);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}

CASE("a mailbox for whose messages there is no memory is not created")
{
    Error_Block *eb = newErrorBlock();
    EXPECT_EQUAL(Mailbox_create(100, 100, NULL, eb), NULL);
    EXPECT_EQUAL(eb->id, E_MEMORY);
    EXPECT_EQUAL(freeHeap(), HEAP_SIZE);
}
