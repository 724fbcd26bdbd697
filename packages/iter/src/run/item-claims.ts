import { forEachPart, hasGetter, TransferError, type ObjectChange } from '@pariter/transfer';
import { has, Trait } from '../flow/flow.js';
import type { InputChunk } from '../thread/piece.js';
import type { PhaseContext } from './context.js';
import { gettingSourceItems } from './item-writes.js';

/** With more objects than this, the chunks that are out are waited for, and the claims start afresh. */
const MOST_CLAIMS = 500_000;
/** The owner of an object that several items reach. */
const SEVERAL = 0;
const OWN_GETTER =
  'A callback may change its item, which has a getter of its own, whose value a worker would not see change. Put the getter in a class.';

/**
 * Notes which item reaches which objects, where callbacks write to their items. Chunks can run at
 * once, each on its own copy, for as long as no item changes what another item or a callback reads.
 */
export class ItemClaims {
  /** Whether each chunk must wait until those before it are done. */
  isSerial = false;
  /** Each object's item, by number. It is negative if the callbacks' text writes to that object. */
  readonly #owners = new Map<object, number>();
  readonly #captured = new Set<object>();
  /** How far into an item the text is known to write: 1 for its own members. */
  readonly #depth: number;
  #items = 0;
  #isComplete: boolean;
  /** Whether the chunks that were out at once may have read what one of them changed. */
  #isOutdated = false;

  /** Gives undefined if no callback of the run may write to an object of this phase's source. */
  static of(phase: PhaseContext): ItemClaims | undefined {
    const { callbacks } = phase.run;
    const capture = callbacks.capture();
    const { flow, sink, isDownstream } = phase.segment;
    // Any method of a view may write, and comparing its numbers afterwards is cheap.
    const getsViews = isDownstream && has(flow, Trait.Views);
    const mayWrite = getsViews || callbacks.callbacks.some((each) => capture.writesToItem?.(each));
    // Such a total must get the caller's own objects back, and its step may have changed them.
    const isKeyed = sink.combine !== undefined && isKeyedByObjects(callbacks.firstResult);
    if (!mayWrite && !isKeyed) return undefined;
    if (phase.transferCost.inputs.areEmpty) return undefined;
    const direct = gettingSourceItems(phase.segment);
    const depths = phase.segment.callbacks.map((callback) => {
      const writes = capture.writesToItem?.(callback);
      if (!writes?.isCertain) return 0;
      return direct.includes(callback) ? writes.depth : 1;
    });
    return new ItemClaims(phase, Math.max(0, ...depths));
  }

  private constructor(
    private readonly phase: PhaseContext,
    depth: number,
  ) {
    this.#depth = depth;
    // The caller may have any number of chunks pending.
    this.#isComplete = !phase.segment.isAsync;
    for (const value of phase.run.callbacks.capture().data ?? []) {
      if (isObject(value)) this.#captured.add(value);
    }
    for (const object of this.#captured) forEachPart(object, (part) => this.#captured.add(part));
  }

  /** Whether it must be cleared, once no chunk is out, before it takes another. */
  get needsClearing(): boolean {
    return !this.#isComplete || this.#owners.size > MOST_CLAIMS;
  }

  clear(): void {
    this.#owners.clear();
    this.#isComplete = true;
  }

  /** Claims a chunk's items. Afterwards, `isSerial` says whether it has to wait. */
  add(chunk: InputChunk): void {
    for (const list of this.phase.transferCost.inputs.of(chunk).items) {
      for (const item of Array.isArray(list) ? (list as unknown[]) : []) {
        if (isObject(item)) this.#claim(item, ++this.#items);
        if (this.isSerial && this.phase.run.fallback.reason !== undefined) return;
      }
    }
  }

  /** Whether a worker's changes can stand. If not, it has to be done again, in its turn. */
  allows(changes: readonly ObjectChange[], wasSerial: boolean): boolean {
    for (const [target] of changes) {
      if (this.#captured.has(target)) this.#foundCaptured();
      else if (!wasSerial && this.#owners.get(target) === SEVERAL) this.#foundShared();
      else continue;
      this.#isOutdated = true;
      return false;
    }
    return wasSerial || !this.#isOutdated;
  }

  /** Whether the caller's changes to these objects can stand, though workers have copies of some. */
  allowsOwn(changed: readonly object[]): boolean {
    if (!changed.some((object) => this.#owners.get(object) === SEVERAL)) return true;
    this.#foundShared();
    this.#isOutdated = true;
    return false;
  }

  #claim(item: object, number: number): void {
    const { fallback } = this.phase.run;
    if (fallback.isAllowed && hasGetter(item)) {
      this.isSerial = true;
      return fallback.begin(new TransferError(OWN_GETTER));
    }
    let level = [item];
    for (let depth = 0; level.length > 0; depth++) {
      const next: object[] = [];
      for (const object of level) {
        if (!this.#take(object, number, depth < this.#depth)) continue;
        forEachPart(object, (part) => next.push(part));
      }
      level = next;
    }
  }

  /** False if the object's parts have been seen to. */
  #take(object: object, number: number, isWritten: boolean): boolean {
    if (isWritten && this.#captured.has(object)) this.#foundCaptured();
    const owner = this.#owners.get(object);
    if (owner === undefined) this.#owners.set(object, isWritten ? -number : number);
    if (owner === undefined || Math.abs(owner) === number) return owner === undefined;
    if (isWritten || owner < 0) this.#foundShared();
    this.#owners.set(object, SEVERAL);
    return owner !== SEVERAL;
  }

  /** Offloaded chunks can take turns on workers, since each gets the changes of those before it. */
  #foundShared(): void {
    const { fallback } = this.phase.run;
    if (!this.isSerial && fallback.isAllowed)
      fallback.begin(sharedWrite('which another item reaches too'));
    this.isSerial = true;
  }

  #foundCaptured(): void {
    this.isSerial = true;
    this.phase.run.fallback.begin(sharedWrite('which a captured variable reaches too'));
  }
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Whether a total is a `Map` or a `Set` whose keys are objects, or has one as a member. */
function isKeyedByObjects(total: unknown): boolean {
  const isKeyed = (value: unknown): boolean =>
    (value instanceof Map || value instanceof Set) && isObject(value.keys().next().value);
  let found = isKeyed(total);
  if (isObject(total) && !(Symbol.iterator in total))
    forEachPart(total, (part) => (found ||= isKeyed(part)));
  return found;
}

const sharedWrite = (where: string): TransferError =>
  new TransferError(
    `A callback changes its item or a part of it, ${where}, so threads would not see each other's changes. Return new values, and apply them afterwards.`,
  );
