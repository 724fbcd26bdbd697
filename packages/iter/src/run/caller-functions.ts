import type { AnyFunction, LocalCallbacks, Reading, VariableWatch } from '@pariter/transfer';

/** A slice lasts this many times as long as the watch takes, within a limit. */
const SLICE_PER_WATCH = 50;
const LONGEST_SLICE_MS = 16;

/**
 * The form in which the calling thread calls a run's callbacks. It starts on the originals. Once the
 * terminal has returned, the program may assign to their variables, which a loop would not have seen.
 */
export class CallerFunctions {
  /** Goes up whenever `at` may give other functions. */
  revision = 0;
  #rebuilt: LocalCallbacks | undefined;
  /** Those that it has had. A state's teardown may be one of an earlier set. */
  readonly #all: LocalCallbacks[] = [];
  #watched: { readonly reading: Reading; readonly watch: VariableWatch } | undefined;
  #watchMs = 0;
  #keepsOriginals = false;

  /** Whether later assignments cannot reach it unnoticed. */
  get isShielded(): boolean {
    return this.#keepsOriginals || this.#rebuilt !== undefined || this.#watched !== undefined;
  }

  get isWatched(): boolean {
    return this.#watched !== undefined;
  }

  get areOriginals(): boolean {
    return !this.#rebuilt;
  }

  /** How long a slice should last at least, so that the watch takes a small part of the time. */
  get leastSliceMs(): number {
    return this.#watched ? Math.min(SLICE_PER_WATCH * this.#watchMs, LONGEST_SLICE_MS) : 0;
  }

  /** The function for the run's callback at `index`. Undefined for the original. */
  at(index: number): AnyFunction | undefined {
    return this.#rebuilt?.functions[index];
  }

  use(rebuilt: LocalCallbacks): void {
    this.#all.push(rebuilt);
    if (this.#keepsOriginals) return;
    [this.#rebuilt, this.#watched] = [rebuilt, undefined];
    this.revision++;
  }

  /** Goes back to the originals for good, since a loop would see the assignments too. */
  keepOriginals(): void {
    [this.#keepsOriginals, this.#rebuilt, this.#watched] = [true, undefined, undefined];
    this.revision++;
  }

  /** Keeps to the originals until one of their variables changes. */
  watch(reading: Reading, isLong: boolean): void {
    this.#watched = { reading, watch: reading.watch(isLong) };
  }

  /** Called when the program may have run since the last `leave`. */
  enter(): void {
    if (!this.#watched) return;
    const began = performance.now();
    if (this.#watched.watch.hasChanged()) this.use(this.#watched.reading.pin());
    this.#watchMs = 2 * (performance.now() - began);
  }

  /** Called before the program may run. What has changed since `enter` is the callbacks' own doing. */
  leave(): void {
    this.#watched?.watch.mark();
  }

  /** Ends the watch, where callbacks run between slices too. */
  stopWatching(): void {
    this.enter();
    this.#watched = undefined;
  }

  release(): void {
    for (const each of this.#all) each.release();
  }
}
