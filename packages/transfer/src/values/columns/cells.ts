import { type Column, MOST_ROWS } from '../format.js';
import { nulls } from './array-templates.js';

/** Adds `count` ids from `id` on to a list of runs, each of which is a first id and a count. */
export function addToRuns(runs: number[], id: number, count = 1): void {
  const last = runs.length - 1;
  if (last > 0 && runs[last - 1]! + runs[last]! === id) runs[last]! += count;
  else runs.push(id, count);
}

/** A column while it is being collected. */
export class Cells {
  /** How many of `values` are cells. The rest is room. */
  length: number;
  /** How many cells have been searched for objects. */
  scanned = 0;
  objectCount = 0;
  /** The ids of those objects. */
  readonly runs: number[] = [];
  hasSymbols = false;
  packed: Column | undefined;

  constructor(public values: unknown[] = nulls.take(0)) {
    this.length = values.length;
  }

  push(value: unknown): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  /** Gives the cells without the room after them. */
  trim(): unknown[] {
    if (this.values.length > this.length) this.values.length = this.length;
    return this.values;
  }

  /** Keeps the packed column in place of the cells. */
  close(packed: Column): Column {
    this.values = nulls.take(0);
    this.length = this.scanned = 0;
    return (this.packed = packed);
  }

  /** An array's own growth is in small steps, whose garbage costs more than the encoding. */
  grow(): void {
    const { values, length } = this;
    const room = length < MOST_ROWS ? Math.min(Math.max(8, 8 * length), MOST_ROWS) : 2 * length;
    this.values = nulls.take(room);
    for (let i = 0; i < length; i++) this.values[i] = values[i];
  }
}
