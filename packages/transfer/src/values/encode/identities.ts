import { addToRuns } from '../columns/cells.js';

/**
 * The ids of the objects that a packet has. Looking an object up is the dearest step of encoding
 * it. A set can tell and record a new object in one look-up where a map needs two, so a set serves
 * until some object turns up twice.
 */
export class Identities {
  private readonly seen = new Set<object>();
  /** The ids of `seen`, in its order. */
  private readonly runs: number[] = [];
  private ids: Map<object, number> | undefined;
  count = 0;

  /** Gives the id of `object`. If it has none, `assign` must be called before the next `find`. */
  find(object: object): number | undefined {
    if (this.ids === undefined) {
      if (this.seen.add(object).size > this.count) return undefined;
      this.ids = this.toMap();
    }
    return this.ids.get(object);
  }

  assign(object: object, id: number): void {
    if (this.ids === undefined) addToRuns(this.runs, id);
    else this.ids.set(object, id);
    this.count++;
  }

  forEach(visit: (object: object, id: number) => void): void {
    if (this.ids) return this.ids.forEach((id, object) => visit(object, id));
    const objects = this.seen.values();
    for (let i = 0; i < this.runs.length; i += 2) {
      for (let n = 0; n < this.runs[i + 1]!; n++) visit(objects.next().value!, this.runs[i]! + n);
    }
  }

  private toMap(): Map<object, number> {
    const ids = new Map<object, number>();
    this.forEach((object, id) => ids.set(object, id));
    this.seen.clear();
    return ids;
  }
}
