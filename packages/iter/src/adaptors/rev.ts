import { ParamsError } from '@pariter/core';
import { has, isAddressable, Trait, type Flow } from '../flow/flow.js';
import { END } from '../flow/stream.js';
import { drain, transformed } from '../flow/transform.js';
import { reindex } from './stride.js';

/** Whether the flow can be run from its end, without running what comes before. */
export const isReversible = (flow: Flow): boolean =>
  isAddressable(flow) && !has(flow, Trait.Expands | Trait.Observed);

export function rev(input: Flow): Flow {
  if (input.positions === Infinity && isAddressable(input)) {
    throw new ParamsError('A cycle has no last item. Use take(n) after cycle() to give it one.');
  }
  if (isReversible(input)) return reindex(input, input.positions - 1, -1, input.positions);
  return transformed([input], input.count, function* ({ open, host }) {
    const items: unknown[] = [];
    const end = (yield* drain(open(input), host, items)) ?? END;
    if (!end.halt) yield items.reverse();
    return end;
  });
}
