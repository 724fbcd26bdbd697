// The functions that a program exports.
import { access, doWhile, get, increase, int, op, set, type Code } from '../bytes/instructions.js';
import { Locals, type ExportedFunction } from '../bytes/module.js';
import { MOST_LANES, SUM_BLOCK, TILE, TOTALS } from '../layout.js';
import type { Results } from '../syntax/pipeline.js';
import { constant, TRUE, type Graph, type Node } from '../typed/graph.js';
import type { ArrayName, NumericPipeline } from '../types.js';
import { formOfMask } from './forms.js';
import type { Lowering } from './lowering.js';
import { formOfArray, lanesOf, scale, storeAll, storeKept } from './memory.js';

/** The local that holds a function's argument. */
const ARGUMENT = 0;

/**
 * How many items go at once. Each step waits for the one before it, so several vectors keep the
 * processor busy, for as long as they fit its registers. Floats need twice as many as integers.
 */
export function lanesFor({ steps }: Graph): number {
  const carried = steps.filter(
    ({ op, isUniform, range }) => op === 'carried' && !isUniform && range,
  );
  const isNarrow = carried.every(({ range }) => range!.isWhole && range!.max < 2 ** 32);
  return carried.length > 0 && isNarrow ? MOST_LANES : MOST_LANES / 2;
}

/** `run(count)` computes a tile into the output, and gives how many of its items were kept. */
export function runFunction(
  lowering: Lowering,
  { value, kept }: Results,
  terminal: NumericPipeline['terminal'],
  output: { readonly array: ArrayName; readonly address: number },
): ExportedFunction {
  const { locals, offset, lanes } = lowering;
  const { array, address } = output;
  const [count, keep] = [locals.add('i32'), locals.add('i32')];
  const vectors = value ? lowering.all(value, formOfArray(array)) : [];
  const isPacked = kept !== TRUE && terminal === array;
  const store: Code[] = kept === TRUE ? [] : [set(keep, bitsOf(lowering, kept))];
  if (isPacked) store.push(storeKept(array, address, vectors, count, get(keep)));
  else store.push(storeAll(array, scale(array, get(offset)), address, vectors));
  if (kept !== TRUE && !isPacked) store.push(increase(count, op('i32.popcnt', get(keep))));

  const [before, after]: [Code[], Code[]] = [[], []];
  if (terminal === 'min' || terminal === 'max') {
    const [worst] = lowering.all(constant(terminal === 'min' ? Infinity : -Infinity), 'wide');
    vectors.forEach((vector, at) => {
      const best = locals.add('v128');
      before.push(set(best, worst));
      store.push(set(best, op(`f64x2.p${terminal}`, get(best), vector)));
      after.push(access('v128.store', TOTALS + 16 * at, int(0), get(best)));
    });
  }
  const group = [lowering.body(), store, increase(offset, int(lanes))];
  const loop = doWhile(group, op('i32.lt_u', get(offset), get(ARGUMENT)));
  return {
    name: 'run',
    locals,
    body: [lowering.prologue, before, loop, after, get(kept === TRUE ? ARGUMENT : count)],
  };
}

/** An i32 with a bit for each lane of a mask. */
function bitsOf(lowering: Lowering, mask: Node): Code {
  const form = formOfMask(mask);
  const name = form === 'wide' ? 'i64x2.bitmask' : 'i32x4.bitmask';
  const parts = lowering
    .all(mask, form)
    .map((vector, at) => op('i32.shl', op(name, vector), int(at * lanesOf(form))));
  return parts.reduce((a, b) => op('i32.add', a, b));
}

/** `sumBlocks(address)` adds up each block of a tile from left to right, and all of them side by side. */
export function sumBlocksFunction(): ExportedFunction {
  const locals = new Locals();
  const end = locals.add('i32');
  const totals = Array.from({ length: TILE / SUM_BLOCK }, () => locals.add('f64'));
  const add = (step: number): Code =>
    totals.map((total, block) =>
      set(
        total,
        op(
          'f64.add',
          get(total),
          access('f64.load', 8 * (SUM_BLOCK * block + step), get(ARGUMENT)),
        ),
      ),
    );
  const body = [
    set(end, op('i32.add', get(ARGUMENT), int(8 * SUM_BLOCK))),
    doWhile(
      [[0, 1, 2, 3].map(add), increase(ARGUMENT, int(32))],
      op('i32.lt_u', get(ARGUMENT), get(end)),
    ),
    totals.map((total, block) => access('f64.store', TOTALS + 8 * block, int(0), get(total))),
    int(0),
  ];
  return { name: 'sumBlocks', locals, body };
}
