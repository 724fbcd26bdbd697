import type { Runner } from '@pariter/core';
import type { Evaluate, Parser } from '@pariter/transfer';
import { findEvaluate } from '../evaluation/evaluate.js';
import { nextTurn } from '../threads/timers.js';
import { tryWorker } from '../threads/try-worker.js';
import { webWorkerRunner } from '../threads/web-worker-runner.js';
import { Download } from './download.js';
import type { ThreadHost } from './thread-host.js';
import { startParser } from './start-parser.js';

/** The parts of the library that an application loads only when it needs them. */
export interface LazyParts {
  /** Loads the code that captures callbacks and directs workers. */
  sharing(): Promise<unknown>;
  /** The text of an expression whose value is the parser. */
  parser(): Promise<string>;
  /** The text of a function that takes the parser's text, and gives a worker's program. */
  worker(): Promise<string>;
  /** For a thread that may not generate code. */
  withoutEval(): Promise<{ readonly interpret: Evaluate; readonly parser: Parser }>;
}

const NO_WORKERS =
  'pariter cannot use Web Workers here, so it runs everything on the calling thread. To run in ' +
  "parallel, allow \"script-src 'self' blob:; worker-src 'self' blob:\" in the Content Security Policy.";

/** A page, or a worker of the application's own. It tries and loads nothing until its first run. */
export class ApplicationHost implements ThreadHost {
  readonly #sharing: Download<unknown>;
  readonly #parserText: Download<string>;
  readonly #withoutEval: Download<Awaited<ReturnType<LazyParts['withoutEval']>>>;
  readonly #workers: Download<{ areAllowed: boolean; program: string }>;
  #native: { evaluate: Evaluate | undefined } | undefined;
  #hasWarned = false;

  constructor(parts: LazyParts) {
    this.#sharing = new Download(() => parts.sharing());
    this.#parserText = new Download(() => parts.parser());
    this.#withoutEval = new Download(() => parts.withoutEval());
    this.#workers = new Download(async () => {
      // Starting a worker blocks for a moment, which should not add to the caller's own task.
      const wanted = [
        nextTurn().then(tryWorker),
        parts.worker(),
        this.#parserText.get(),
        this.#sharing.get(),
      ] as const;
      const [areAllowed, worker, parser] = await Promise.all(wanted);
      return { areAllowed, program: `${worker}(${JSON.stringify(parser)})` };
    });
  }

  /** A page must stay free for its user, and an interpreter is no match for a worker. */
  get offloadsByDefault(): boolean {
    return typeof document !== 'undefined' || !this.#nativeEvaluate;
  }

  readonly evaluate: Evaluate = (expression, name) =>
    (this.#nativeEvaluate ?? this.#withoutEval.value!.interpret)(expression, name);

  async loadParser(): Promise<Parser> {
    const evaluate = this.#nativeEvaluate;
    if (!evaluate) {
      const [{ parser }] = await Promise.all([this.#withoutEval.get(), this.#sharing.get()]);
      return startParser(() => parser);
    }
    const [text] = await Promise.all([this.#parserText.get(), this.#sharing.get()]);
    return startParser(() => evaluate(text, 'pariter-parser.js') as Parser);
  }

  ready(sequential: boolean): Promise<void> | undefined {
    const missing = [];
    if (!this.#nativeEvaluate && !this.#withoutEval.value) missing.push(this.#withoutEval.get());
    if (!sequential && !this.#workers.value) missing.push(this.#workers.get());
    return missing.length > 0 ? Promise.all(missing).then(() => {}) : undefined;
  }

  mayStart(runner: Runner): boolean | undefined {
    const workers = this.#workers.value;
    if (!workers) return undefined;
    if (workers.areAllowed || runner !== webWorkerRunner) return true;
    if (!this.#hasWarned) console.warn(NO_WORKERS);
    this.#hasWarned = true;
    return false;
  }

  program(): string {
    return this.#workers.value!.program;
  }

  get #nativeEvaluate(): Evaluate | undefined {
    return (this.#native ??= { evaluate: findEvaluate() }).evaluate;
  }
}
