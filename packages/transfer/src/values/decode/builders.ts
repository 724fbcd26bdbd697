import type { Evaluate } from '../../types.js';
import { nulls } from '../columns/array-templates.js';
import { define } from '../objects/properties.js';

/** Makes `count` records. Record `i` gets cell `i` of each column. */
export type Build = (count: number, columns: readonly ArrayLike<unknown>[]) => object[];

/** Fewer rows than this, over all packets, do not repay compiling. */
const WORTH_COMPILING = 256;
const WORTH_LOOKING_UP = 8;
const MOST_SHAPES = 256;

/** By their keys: how many rows have arrived, and the loop compiled for them. */
const shapes = new Map<string, { rows: number; build?: Build | undefined }>();
/** Those that are blocked, as by a content security policy, or that belong to another realm. */
const unusable = new WeakSet<Evaluate>();
let serial = 0;

/** Picks a way to make records with these keys. An undefined prototype is the ordinary one. */
export function builderFor(
  keys: readonly string[],
  prototype: object | null | undefined,
  count: number,
  evaluate: Evaluate | undefined,
): Build {
  const mayCompile = count >= WORTH_LOOKING_UP && prototype === undefined && evaluate;
  return (mayCompile && compiledFor(keys, count, evaluate)) || assigning(keys, prototype);
}

function compiledFor(
  keys: readonly string[],
  count: number,
  evaluate: Evaluate,
): Build | undefined {
  if (unusable.has(evaluate)) return undefined;
  const name = JSON.stringify(keys);
  let shape = shapes.get(name);
  if (!shape) {
    if (shapes.size === MOST_SHAPES) shapes.delete(shapes.keys().next().value!);
    shapes.set(name, (shape = { rows: 0 }));
  }
  if ((shape.rows += count) >= WORTH_COMPILING) shape.build ??= compile(keys, evaluate);
  return shape.build;
}

function assigning(keys: readonly string[], prototype: object | null | undefined): Build {
  return (count, columns) => {
    const rows = nulls.take(count) as Record<string, unknown>[];
    for (let i = 0; i < count; i++) {
      rows[i] = prototype === undefined ? {} : Object.create(prototype);
    }
    keys.forEach((key, k) => {
      const cells = columns[k]!;
      let i = 0;
      // Defining the first row's keys lays down a hidden class for all. By assignment alone, wide
      // records would become hash tables.
      const defined = count > 0 && key in rows[0]! ? count : Math.min(count, 1);
      for (; i < defined; i++) define(rows[i]!, key, cells[i]);
      for (; i < count; i++) rows[i]![key] = cells[i];
    });
    return rows;
  };
}

/** A loop of its own for each shape lets the engine allocate its records whole. */
function compile(keys: readonly string[], evaluate: Evaluate): Build | undefined {
  const each = (piece: (k: number) => string): string => keys.map((_, k) => piece(k)).join(', ');
  // Keys are the user's data, so they go in as values. The serial number keeps the engine from
  // sharing one compiled loop, and what it has learnt there, among shapes of one width.
  const text = `(template, [${each((k) => `key${k}`)}]) =>
    function build${serial++}(count, [${each((k) => `column${k}`)}]) {
      const rows = template.take(count);
      for (let i = 0; i < count; i++) rows[i] = { ${each((k) => `[key${k}]: column${k}[i]`)} };
      return rows;
    }`;
  try {
    const make = evaluate(text, 'pariter:records') as (...args: unknown[]) => Build;
    // Strings that have served as keys are interned, and only those keep a property's site fast.
    const interned = Object.keys(Object.fromEntries(keys.map((key) => [key, 0])));
    if (make instanceof Function) return make(nulls, interned);
  } catch {
    // Records are then built by assignment.
  }
  unusable.add(evaluate);
  return undefined;
}
