/* What a program may set in an app_config.h of its own, which stands for the .cfg file of TI's tools. */
#ifndef CONFIG_H
#define CONFIG_H

#if __has_include("app_config.h")
#include "app_config.h"
#endif

/*
 * Static objects exist before main. Each list calls its argument once for each object, whose name becomes a handle:
 *
 *     #define STATIC_SEMAPHORES(SEMAPHORE) SEMAPHORE(ready, 0, Semaphore_Mode_BINARY) SEMAPHORE(slots, 4, ...)
 */
#ifndef STATIC_TASKS
#define STATIC_TASKS(TASK) /* name, function, priority, stack size, first argument */
#endif
#ifndef STATIC_SWIS
#define STATIC_SWIS(SWI) /* name, function, priority, trigger, first argument */
#endif
#ifndef STATIC_HWIS
#define STATIC_HWIS(HWI) /* name, function, exception number, priority, argument */
#endif
#ifndef STATIC_SEMAPHORES
#define STATIC_SEMAPHORES(SEMAPHORE) /* name, count, mode */
#endif
#ifndef STATIC_MAILBOXES
#define STATIC_MAILBOXES(MAILBOX) /* name, size of a message, number of messages */
#endif

/* Sizes in bytes. The system stack serves main, Hwis and Swis. */
#ifndef HEAP_SIZE
#define HEAP_SIZE 4096
#endif
#ifndef SYSTEM_STACK_SIZE
#define SYSTEM_STACK_SIZE 1024
#endif
#ifndef TASK_STACK_SIZE
#define TASK_STACK_SIZE 512
#endif
#ifndef SYSMIN_SIZE
#define SYSMIN_SIZE 512
#endif

#define TASK_PRIORITIES 8
#define SWI_PRIORITIES 8
#define ATEXIT_HANDLERS 4

#endif
