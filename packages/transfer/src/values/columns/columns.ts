import { type Column, type Mixed, MOST_ROWS, Tag } from '../format.js';
import { integers, nulls } from './array-templates.js';
import type { Cells } from './cells.js';
import { FEW, packNumbers, tryPackNumbers, unpackNumbers } from './numbers.js';
import { tryPackStrings, unpackStrings } from './strings.js';
import { nameSymbol, symbolNamed } from '../symbols.js';

/** Packs a column of only numbers or only strings, which needs no search for objects. */
export function tryPackUniform(values: unknown[], transfer: ArrayBuffer[]): Column | undefined {
  const first = values.at(0);
  if (typeof first === 'number') {
    const numbers = tryPackNumbers(values, transfer);
    return numbers && ['numbers', numbers];
  }
  if (typeof first !== 'string' || values.length <= FEW) return undefined;
  const strings = tryPackStrings(values, transfer);
  return strings && ['strings', strings];
}

/** Packs any scanned cells. */
export function packColumn(cells: Cells, transfer: ArrayBuffer[]): Column {
  const { objectCount, runs, hasSymbols } = cells;
  const values = cells.trim();
  if (objectCount === 0 && !hasSymbols && values.length <= FEW) return ['values', values];
  if (objectCount === values.length) return ['objects', packNumbers(runs, transfer), objectCount];
  return ['mixed', packMixed(values, runs, transfer)];
}

/** Gives a new array without holes, with null in place of each object. */
export function unpackColumn(column: Column): unknown[] {
  switch (column[0]) {
    case 'values':
      return [...column[1]];
    case 'numbers':
      return unpackNumbers(column[1]);
    case 'strings':
      return unpackStrings(column[1]);
    case 'objects':
      return nulls.take(column[2]);
    case 'mixed':
      return unpackMixed(column[1]);
  }
}

/** Hands `put` each object of a column and its position, in order. */
export function forEachObject(
  column: Extract<Column, { 0: 'objects' | 'mixed' }>,
  tables: readonly (readonly unknown[])[],
  put: (index: number, object: unknown) => void,
): void {
  const tags = column[0] === 'mixed' ? column[1].tags : undefined;
  const runs = column[0] === 'mixed' ? column[1].runs : column[1];
  for (let i = 0, index = 0; i < runs.length; i += 2) {
    for (let id = runs[i]!, end = id + runs[i + 1]!; id < end; id++) {
      if (tags) while (tags[index] !== Tag.object) index++;
      put(index++, tables[Math.floor(id / MOST_ROWS)]![id % MOST_ROWS]);
    }
  }
}

function packMixed(values: readonly unknown[], runs: number[], transfer: ArrayBuffer[]): Mixed {
  const tags = integers.take(values.length);
  const numbers: number[] = [];
  const strings: string[] = [];
  const rare: Mixed['rare'] = [];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === 'number') {
      tags[i] = Tag.number;
      numbers.push(value);
    } else if (typeof value === 'string') {
      tags[i] = Tag.string;
      strings.push(value);
    } else if (typeof value === 'boolean') {
      tags[i] = value ? Tag.true : Tag.false;
    } else if (value === null || value === undefined) {
      tags[i] = value === null ? Tag.null : Tag.undefined;
    } else if (typeof value === 'bigint') {
      tags[i] = Tag.bigint;
      rare.push(value);
    } else if (typeof value === 'symbol') {
      tags[i] = Tag.symbol;
      rare.push(nameSymbol(value)!);
    } else {
      tags[i] = Tag.object;
    }
  }
  return {
    tags: packNumbers(tags, transfer),
    numbers: packNumbers(numbers, transfer),
    strings: tryPackStrings(strings, transfer)!,
    runs: packNumbers(runs, transfer),
    rare,
  };
}

function unpackMixed(mixed: Mixed): unknown[] {
  const { tags, numbers, rare } = mixed;
  const strings = unpackStrings(mixed.strings);
  const values = nulls.take(tags.length);
  let nextNumber = 0;
  let nextString = 0;
  let nextRare = 0;
  for (let i = 0; i < tags.length; i++) {
    const tag = tags[i];
    if (tag === Tag.true || tag === Tag.false) values[i] = tag === Tag.true;
    else if (tag === Tag.number) values[i] = numbers[nextNumber++];
    else if (tag === Tag.string) values[i] = strings[nextString++];
    else if (tag === Tag.undefined) values[i] = undefined;
    else if (tag === Tag.bigint) values[i] = rare[nextRare++];
    else if (tag === Tag.symbol) values[i] = symbolNamed(rare[nextRare++] as string);
  }
  return values;
}
