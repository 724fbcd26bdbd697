import {
  addBlock,
  closeBlock,
  roundExact,
  SUM_BLOCK,
  type BlockSum,
} from '../compile/block-sum.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';

function totalling(method: 'sum' | 'product', block: number, exact: boolean): Sink<BlockSum> {
  const isProduct = method === 'product';
  const [operator, identity] = isProduct ? ['*', 1] : ['+', 0];
  return {
    tag: `${method} by ${block}`,
    empty: `{ head: [], aligned: false, open: ${identity}, blocks: [], closed: ${identity}, exact: undefined, big: undefined, isProduct: ${isProduct} }`,
    emit: (_code, loop) => `for (let from = start, to; from < end && !out.halt; from = to) {
      const offset = from % ${block};
      if (offset === 0) rt.closeBlock(acc);
      to = acc.aligned ? Math.min(end, from - offset + ${block}) : from + 1;
      let total = acc.aligned ? +acc.open : ${identity};
      ${loop(
        (item) => `if (typeof ${item} === 'number') total ${operator}= ${item};
          else if (typeof ${item} === 'bigint') acc.big = (acc.big ?? ${identity}n) ${operator} ${item};
          else rt.refuseNonNumber(${item}, '${method}');`,
        'from',
        'to',
      )}
      if (acc.aligned) acc.open = total;
      else acc.head.push(total);
      }`,
    sealed: '[acc.head, acc.blocks]',
    seed: () => ({
      head: [],
      aligned: false,
      open: identity,
      blocks: undefined,
      closed: identity,
      exact: exact ? [] : undefined,
      big: undefined,
      isProduct,
    }),
    merge,
    finish(total) {
      closeBlock(total);
      const value = total.exact ? total.closed + roundExact(total.exact) : total.closed;
      if (total.big === undefined) return value;
      if (value === identity) return total.big;
      throw new TypeError(`${method} got both numbers and bigints. Convert them to one type.`);
    },
    order: 'ordered',
  };
}

function merge(total: BlockSum, piece: BlockSum): void {
  // Only sums have blocks of more than one position, and so a head.
  for (const value of piece.head) total.open += value;
  if (piece.aligned) {
    closeBlock(total);
    for (const block of piece.blocks ?? []) addBlock(total, block);
    total.open = piece.open;
  }
  if (piece.big === undefined) return;
  total.big = total.isProduct ? (total.big ?? 1n) * piece.big : (total.big ?? 0n) + piece.big;
}

const byBlock = totalling('sum', SUM_BLOCK, false);
const byPosition = totalling('sum', 1, false);
const inAnyOrder = totalling('sum', 1, true);

export function sum(flow: Flow): Sink<BlockSum> {
  if (has(flow, Trait.Handles)) return inAnyOrder;
  // Blocks need positions that are the same on every run, and that each give at most one number.
  return has(flow, Trait.Expands | Trait.Async | Trait.Streamed) ? byPosition : byBlock;
}

/** In blocks, a zero in one and an overflow in another would give NaN where the loop gives 0. */
export const product: Sink<BlockSum> = totalling('product', 1, false);
