import { MOST_ROWS } from '../format.js';

/**
 * Makes arrays of a given length to be overwritten. `new Array(n)` would stay marked as having
 * holes, which slows the user's loops, and growing by `push` costs many times as much as a slice.
 */
export class ArrayTemplate<T> {
  private template: T[];

  /** Engines store integers, floats and other values differently, and `filler` picks which. */
  constructor(filler: T[]) {
    this.template = filler;
  }

  take(length: number): T[] {
    let { template } = this;
    while (template.length < length) {
      template = template.concat(template);
      if (template.length <= MOST_ROWS) this.template = template;
    }
    return template.slice(0, length);
  }
}

export const integers = new ArrayTemplate([0]);
export const floats = new ArrayTemplate([0.5]);
export const nulls = new ArrayTemplate<unknown>([null]);
