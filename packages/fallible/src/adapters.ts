import { refuseOption } from './option.js';
import { toResult } from './result.js';

/** What an adapter needs from the compiler of a pipeline's loop. */
export interface AdapterWriter {
  /** A new variable name. */
  name(hint: string): string;
  /** Code that ends the loop, and fails the run with the value of `error`. */
  fail(error: string): string;
}

/** The lines of a pipeline's loop that tell a success from a failure. */
export interface Adapter {
  /** Adapters with the same tag emit the same code. */
  readonly tag: string;
  /** Whether it passes on another value than the item. */
  readonly transforms: boolean;
  /** Code that fails the run for `item`, or goes on with the code that `next` gives for its value. */
  emit(code: AdapterWriter, item: string, next: (value: string) => string): string;
}

/** What the adapters' code calls as `rt`. */
export const adapterRuntime = { toResult, refuseOption };

/** Passes on the value of each `ok`, and fails the run at the first `err`. */
export const resultAdapter: Adapter = {
  tag: 'unwrapResult',
  transforms: true,
  emit(code, item, next) {
    const [value, result] = [code.name('value'), code.name('result')];
    // The usual item is read in line, so that V8 need not allocate it at all.
    return `let ${value};
      if (${item}?.ok === true && 'value' in ${item}) {
      ${value} = ${item}.value;
      } else {
      const ${result} = rt.toResult(${item});
      if (!${result}.ok) {
      ${code.fail(`${result}.error`)}
      }
      ${value} = ${result}.value;
      }
      ${next(value)}`;
  },
};

/** Fails the run at the first `null` or `undefined`. */
export const optionAdapter: Adapter = {
  tag: 'unwrapOption',
  transforms: false,
  emit: (code, item, next) => `if (${item} === null || ${item} === undefined) {
    ${code.fail('undefined')}
    }
    if (typeof ${item} === 'object' && typeof ${item}.some === 'boolean') rt.refuseOption(${item});
    ${next(item)}`,
};
