import type { ComputeTask } from './compute-task.js';

/** A linked list from which any task can be taken in constant time, as cancelling needs. */
export class TaskQueue {
  first: ComputeTask | undefined;
  last: ComputeTask | undefined;
  size = 0;

  /** Moves `task` to the end, out of whatever queue it was in. */
  append(task: ComputeTask): void {
    task.queue?.remove(task);
    this.#insert(task, this.last, undefined);
  }

  /** Moves `task` to the front, out of whatever queue it was in. */
  prepend(task: ComputeTask): void {
    task.queue?.remove(task);
    this.#insert(task, undefined, this.first);
  }

  remove(task: ComputeTask): void {
    const { previous, next } = task;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    task.queue = task.previous = task.next = undefined;
    this.size--;
  }

  toArray(): ComputeTask[] {
    const tasks = [];
    for (let task = this.first; task; task = task.next) tasks.push(task);
    return tasks;
  }

  #insert(
    task: ComputeTask,
    previous: ComputeTask | undefined,
    next: ComputeTask | undefined,
  ): void {
    task.queue = this;
    task.previous = previous;
    task.next = next;
    if (previous) previous.next = task;
    else this.first = task;
    if (next) next.previous = task;
    else this.last = task;
    this.size++;
  }
}
