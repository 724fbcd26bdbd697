import { HANDLE_REF } from './context.js';

/**
 * The objects in one chunk's items, with the numbers that they have on both threads. A result that holds
 * one goes back with its number, so the caller has its own object there, as a loop would. Most results
 * hold none, so nothing is indexed until it is asked for.
 */
export class ItemNumbers {
  readonly objects: object[] = [];
  readonly #numbers: number[] = [];
  #byObject: Map<object, number> | undefined;
  #byNumber: Map<number, object> | undefined;

  /** `handle` is the thread's queue handle, if items may hold that. */
  constructor(readonly handle?: object) {}

  get isEmpty(): boolean {
    return this.objects.length === 0 && !this.handle;
  }

  readonly add = (object: object, number: number): void => {
    this.objects.push(object);
    this.#numbers.push(number);
  };

  get(object: object): number | undefined {
    if (object === this.handle) return HANDLE_REF;
    if (!this.#byObject) {
      const byObject = (this.#byObject = new Map<object, number>());
      this.objects.forEach((each, at) => byObject.set(each, this.#numbers[at]!));
    }
    return this.#byObject.get(object);
  }

  has(object: object): boolean {
    return this.get(object) !== undefined;
  }

  at(number: number): object {
    if (number === HANDLE_REF && this.handle) return this.handle;
    if (!this.#byNumber) {
      const byNumber = (this.#byNumber = new Map<number, object>());
      this.objects.forEach((each, at) => byNumber.set(this.#numbers[at]!, each));
    }
    const object = this.#byNumber.get(number);
    if (!object) throw new RangeError('A worker referred to an item that it was not sent.');
    return object;
  }
}
