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
  private readonly byCode = new WeakMap<FunctionCode, Map<string, Factory>>();
  private serial = 0;

  constructor(private readonly evaluate: Evaluate) {}

  /** With `changes`, the generator takes the variables that it marks any number of times. */
  compile(code: FunctionCode, changes?: readonly boolean[]): Factory {
    const again = changes
      ? `;for(;;)[${code.names.map((name, at) => (changes[at] ? name : '')).join()}]=yield`
      : '';
    if (!this.byCode.has(code)) this.byCode.set(code, new Map());
    const variants = this.byCode.get(code)!;
    let factory = variants.get(again);
    if (factory) return factory;
    const { head, file, line, column } = code;
    const body = code.body + again + code.tail;
    const key = `${file}:${line}:${column}${head}${body}`;
    factory = this.byText.get(key);
    if (!factory) {
      // The padding puts the body where it was, so stack traces point into the user's file.
      const indent = Math.min(line > 0 ? column : column - head.length, LAST_COLUMN);
      const text = head + '\n'.repeat(line) + ' '.repeat(Math.max(indent, 0)) + body;
      const start = this.evaluate(text, file) as Factory['start'];
      factory = this.byText.set(key, { serial: this.serial++, start });
    }
    variants.set(again, factory);
    return factory;
  }
}
