#include "harness.h"

static Queue_Elem a, b, c;

CASE("a queue is first in, first out, and gives itself when it is empty")
{
    Queue_Handle queue = Queue_create(NULL, NULL);
    EXPECT_EQUAL(Queue_empty(queue), true);
    Queue_put(queue, &a);
    Queue_enqueue(queue, &b);
    Queue_put(queue, &c);
    EXPECT_EQUAL(Queue_empty(queue), false);
    EXPECT_EQUAL(lengthOf(queue), 3);
    EXPECT_EQUAL(Queue_dequeue(queue), &a);
    EXPECT_EQUAL(Queue_get(queue), &b);
    EXPECT_EQUAL(Queue_get(queue), &c);
    EXPECT_EQUAL(Queue_get(queue), queue);
    EXPECT_EQUAL(Queue_dequeue(queue), queue);
    EXPECT_EQUAL(Queue_head(queue), queue);
    Queue_delete(&queue);
    EXPECT(queue == NULL && freeHeap() == HEAP_SIZE);
}

CASE("a queue is walked, and an element is taken from its middle")
{
    Queue_Struct queue;
    Queue_construct(&queue, NULL);
    Queue_put(&queue, &a);
    Queue_put(&queue, &b);
    Queue_put(&queue, &c);
    Queue_remove(&b);
    EXPECT_EQUAL(Queue_head(&queue), &a);
    EXPECT_EQUAL(Queue_next(&a), &c);
    EXPECT_EQUAL(Queue_next(&c), &queue);
    EXPECT_EQUAL(b.next, &c); /* Programs remove elements as they walk. */
    Queue_elemClear(&b);
    EXPECT(b.next == &b && b.prev == &b);
    Queue_remove(&b);
    EXPECT_EQUAL(lengthOf(&queue), 2);
    Queue_destruct(&queue);
}

CASE("Queue_put and Queue_get leave the interrupt lock as it was")
{
    Queue_Struct queue;
    Queue_construct(&queue, NULL);
    for (unsigned lock = 0; lock <= INTERRUPTS_LOCKED; lock += INTERRUPTS_LOCKED) {
        Hwi_restore(lock);
        Queue_put(&queue, &a);
        EXPECT_EQUAL(SPECIAL_REGISTER(basepri), lock);
        Queue_get(&queue);
        EXPECT_EQUAL(SPECIAL_REGISTER(basepri), lock);
    }
}

CASE("an element may be at an odd address, as in a packed message")
{
    static char bytes[12] __attribute__((aligned(4)));
    Queue_Elem *odd = (Queue_Elem *)(bytes + 1);
    Queue_Struct queue;
    Queue_construct(&queue, NULL);
    Queue_put(&queue, odd);
    EXPECT_EQUAL(Queue_get(&queue), odd);
    Queue_enqueue(&queue, odd);
    Queue_put(&queue, &a);
    Queue_remove(odd);
    EXPECT_EQUAL(Queue_dequeue(&queue), &a);
}
