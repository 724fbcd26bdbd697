import type { FunctionCode } from '../bundle.js';
import { Lru } from '../lru.js';
import type { AnyFunction, Evaluate } from '../types.js';

/** Yields a function, and is then given its variables. */
export type Steps = Generator<AnyFunction | undefined, void, unknown[]>;

/** Compiled {@link FunctionCode}. */
export interface Factory {
  readonly serial: number;
  readonly start: (...early: unknown[]) => Steps;
}

const MOST_FACTORIES = 2048;
/** Past this, a column is that of a minified file, and not worth the padding. */
const LAST_COLUMN = 400;

/**
 * Compiles each text once. Its closures then share their optimised code, and a loop that calls one
 * run's closure inlines the next run's too.
 */
export class Compiler {
  private readonly byText = new Lru<string, Factory>(MOST_FACTORIES);
  private readonly constant = new WeakMap<FunctionCode, Factory>();
  private readonly reassignable = new WeakMap<FunctionCode, Factory>();
  private serial = 0;

  constructor(private readonly evaluate: Evaluate) {}

  compile(code: FunctionCode, isReassignable = false): Factory {
    const byObject = isReassignable ? this.reassignable : this.constant;
    let factory = byObject.get(code);
    if (factory) return factory;
    const { head, file, line, column } = code;
    const body = code.body + (isReassignable ? code.again : '') + code.tail;
    const key = `${file}:${line}:${column}${head}${body}`;
    factory = this.byText.get(key);
    if (!factory) {
      // The padding puts the body where it was, so stack traces point into the user's file.
      const indent = Math.min(line > 0 ? column : column - head.length, LAST_COLUMN);
      const text = head + '\n'.repeat(line) + ' '.repeat(Math.max(indent, 0)) + body;
      const start = this.evaluate(text, file) as Factory['start'];
      factory = this.byText.set(key, { serial: this.serial++, start });
    }
    byObject.set(code, factory);
    return factory;
  }
}
