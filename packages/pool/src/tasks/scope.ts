import { checkFunction, ParamsError } from '@pariter/core';
import type { AnyFunction, Capture } from '@pariter/transfer';
import type { AcceptedWork, TaskTable } from '../owner/task-table.js';
import type { Scope, Task } from '../types.js';
import { ComputeTask, type TaskExecutor, type TaskSpec } from './compute-task.js';
import type { TaskCaptures } from './task-captures.js';

/** The argument of a scope's body or task. Its private state keeps a closure from capturing it. */
export class ScopeHandle implements Scope {
  readonly #spawn: (fn: AnyFunction) => void;
  readonly #isOpen: () => boolean;

  constructor(spawn: (fn: AnyFunction) => void, isOpen: () => boolean) {
    this.#spawn = spawn;
    this.#isOpen = isOpen;
  }

  spawn(fn: (scope: Scope) => unknown): void {
    checkFunction('spawn(fn)', fn);
    if (this.#isOpen()) return this.#spawn(fn);
    throw new ParamsError(
      'spawn was called after the function that got this scope had ended. Make that function await the code that spawns.',
    );
  }
}

/** The body or a task, and the tasks that it spawned, in order. */
interface ScopeNode {
  readonly children: ScopeNode[];
  /** It keeps the `onCaller` functions alive, which the task's own tasks may call after its end. */
  readonly capture?: Capture | undefined;
  open: boolean;
  result?: unknown;
}

/** One call of `pool.scope`. */
export class ScopeRun implements AcceptedWork {
  tableIndex = -1;
  readonly kind = 'scope';
  readonly results: Promise<unknown[]>;
  readonly #taskTable: TaskTable;
  readonly #captures: TaskCaptures;
  readonly #executor: TaskExecutor;
  readonly #body: ScopeNode = { children: [], open: true };
  readonly #tasks = new Set<Task<unknown>>();
  #resolve!: (results: unknown[]) => void;
  #reject!: (error: unknown) => void;

  constructor(
    body: (scope: Scope) => unknown,
    taskTable: TaskTable,
    captures: TaskCaptures,
    executor: TaskExecutor,
  ) {
    this.#taskTable = taskTable;
    this.#captures = captures;
    this.#executor = executor;
    this.results = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    taskTable.add(this);
    void this.#runBody(body);
  }

  abort(error: unknown): void {
    if (!this.#taskTable.remove(this)) return;
    for (const task of this.#tasks) task.cancel(error);
    this.#reject(error);
  }

  async #runBody(body: (scope: Scope) => unknown): Promise<void> {
    try {
      await body(this.#handle(this.#body));
      this.#end(this.#body);
    } catch (error) {
      this.abort(error);
    }
  }

  #handle(node: ScopeNode): Scope {
    const spawn = (fn: AnyFunction) => this.#spawn(node, () => this.#captures.of(fn, 'spawn', 1));
    return new ScopeHandle(spawn, () => node.open);
  }

  #spawn(parent: ScopeNode, makeCapture: () => Capture): void {
    if (this.tableIndex < 0) return;
    try {
      // A task's own tasks are part of work that was accepted already.
      if (parent === this.#body) this.#taskTable.checkRoom(1);
      const capture = makeCapture();
      const node: ScopeNode = {
        children: [],
        open: true,
        capture: parent === this.#body ? capture : undefined,
      };
      parent.children.push(node);
      const spec: TaskSpec = {
        capture,
        argument: 'scope',
        spawner: {
          localScope: () => this.#handle(node),
          spawnPacked: (closure) => this.#spawn(node, () => this.#captures.forward(closure)),
        },
      };
      const task = ComputeTask.start(spec, this.#taskTable, this.#executor);
      this.#tasks.add(task);
      task.then(
        (result) => {
          node.result = result;
          this.#tasks.delete(task);
          this.#end(node);
        },
        (error: unknown) => this.abort(error),
      );
    } catch (error) {
      this.abort(error);
    }
  }

  #end(node: ScopeNode): void {
    node.open = false;
    if (this.#body.open || this.#tasks.size > 0 || !this.#taskTable.remove(this)) return;
    // Level by level, which does not depend on timing.
    const nodes = [...this.#body.children];
    for (const { children } of nodes) for (const child of children) nodes.push(child);
    this.#resolve(nodes.map(({ result }) => result));
  }
}
