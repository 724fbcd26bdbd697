/** What a queue needs of a task. */
export interface Queued<T extends Queued<T>> {
  queue: TaskQueue<T> | undefined;
  previous: T | undefined;
  next: T | undefined;
  readonly priority: number;
}

/** A linked list from which any task can be taken in constant time, as cancelling needs. */
export class TaskQueue<T extends Queued<T>> {
  first: T | undefined;
  last: T | undefined;
  size = 0;

  /** Moves `task` to the end, out of whatever queue it was in. */
  append(task: T): void {
    task.queue?.remove(task);
    this.insert(task, this.last, undefined);
  }

  /** Moves `task` to the front, out of whatever queue it was in. */
  prepend(task: T): void {
    task.queue?.remove(task);
    this.insert(task, undefined, this.first);
  }

  remove(task: T): void {
    const { previous, next } = task;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    task.queue = task.previous = task.next = undefined;
    this.size--;
  }

  toArray(): T[] {
    const tasks = [];
    for (let task = this.first; task; task = task.next) tasks.push(task);
    return tasks;
  }

  protected insert(task: T, previous: T | undefined, next: T | undefined): void {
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

/** A queue with the highest priority first. Its `append` and `prepend` go by the tasks of equal priority. */
export class PriorityQueue<T extends Queued<T>> extends TaskQueue<T> {
  /** The last task of each priority that it holds, in the order of the queue. */
  readonly #lasts: T[] = [];

  override append(task: T): void {
    this.#add(task, true);
  }

  override prepend(task: T): void {
    this.#add(task, false);
  }

  override remove(task: T): void {
    const { previous, next, priority } = task;
    if (next?.priority !== priority) {
      const level = this.#levelOf(priority);
      if (previous?.priority === priority) this.#lasts[level] = previous;
      else this.#lasts.splice(level, 1);
    }
    super.remove(task);
  }

  #add(task: T, isLast: boolean): void {
    task.queue?.remove(task);
    const level = this.#levelOf(task.priority);
    const hasEquals = this.#lasts[level]?.priority === task.priority;
    const previous =
      hasEquals && isLast ? this.#lasts[level] : level > 0 ? this.#lasts[level - 1] : undefined;
    this.insert(task, previous, previous ? previous.next : this.first);
    if (!hasEquals) this.#lasts.splice(level, 0, task);
    else if (isLast) this.#lasts[level] = task;
  }

  /** How many of its priorities are higher than this one. */
  #levelOf(priority: number): number {
    let [low, high] = [0, this.#lasts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#lasts[middle]!.priority > priority) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
