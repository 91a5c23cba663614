/* The objects that exist before main. tirtos/config.h lists what else can be set here. */
#define STATIC_TASKS(TASK) TASK(reporterTask, report, 1, 512, 0)
#define STATIC_SEMAPHORES(SEMAPHORE) SEMAPHORE(heartbeat, 0, Semaphore_Mode_BINARY)
#define STATIC_MAILBOXES(MAILBOX) MAILBOX(presses, 8, 4)
