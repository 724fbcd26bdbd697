import { grouped, groupOp } from '../adaptors/chunks.js';
import { leaf } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type CodeWriter, type Flow, type Next, type Op } from '../flow/flow.js';
import type { InOrderStep, Loop, Sink } from '../flow/sink.js';
import { arrayFlow } from '../sources/array.js';
import { append, pushing } from './split.js';

/** Results of adjacent ranges, in order. Only the user's callback can make one of them. */
type Partials = unknown[];

/** Code that updates the variable `result` with `item`, by the operation's first callback. */
type EmitStep = (code: CodeWriter, result: string, item: string) => string;

const apply: EmitStep = (code, result, item) =>
  code.call(0, [result, item], (value) => `${result} = ${value};`);

/** Of two items that compare equal, the earlier one stays. */
const keepIf =
  (method: string, comparison: '<' | '>'): EmitStep =>
  (code, result, item) =>
    code.call(
      0,
      [item, result],
      (
        order,
      ) => `if (typeof ${order} !== 'number' && typeof ${order} !== 'bigint') rt.refuseNonOrder(${order}, '${method}');
        if (${order} ${comparison} 0) ${result} = ${item};`,
    );

/** Code that reduces the items of `loop` into `result`, where `isEmpty` says it has no value yet. */
const reducing = (code: CodeWriter, loop: (step: Next) => string, step: EmitStep): string =>
  loop(
    (item) => `if (isEmpty) {
      result = ${item};
      isEmpty = false;
      } else {
      ${step(code, 'result', item)}
      }`,
  );

/** Gives `general`, beside a copy of the loop in which V8 can keep a number out of the heap. */
const withNumberLoop = (code: CodeWriter, loop: Loop, step: EmitStep, general: string): string =>
  `if (typeof result === 'number') {
    let number = +result;
    ${loop((item) => step(code, 'number', item))}
    result = number;
    } else {
    ${general}
    }`;

const combineOp = (tag: string, step: EmitStep): Op =>
  groupOp(
    tag,
    (code, loop, next) =>
      `let result, isEmpty = true;\n${reducing(code, loop, step)}\n${next('result')}`,
  );

const partials = {
  empty: '[]',
  seed: (): Partials => [],
  merge: append,
  finish: (total: Partials): unknown => total[0],
  sample: (acc: Partials): unknown => acc[0],
  isSummary: true,
};

/** Code that reduces a block into the last of the accumulator's partial results. */
const emitReduction =
  (step: EmitStep): Sink['emit'] =>
  (code, loop) => `let isEmpty = acc.length === 0;
    let result = acc.pop();
    ${withNumberLoop(code, loop, step, reducing(code, loop, step))}
    if (!isEmpty) acc.push(result);`;

function reducer(
  tag: string,
  step: EmitStep,
  holdsItems: boolean,
): (op: BoundCallback) => Sink<Partials> {
  const combine = combineOp(`combine ${tag}`, step);
  const traits = holdsItems ? 0 : Trait.Transforms;
  const emit = emitReduction(step);
  return (op) => ({
    ...partials,
    tag,
    emit,
    holdsItems,
    callbacks: [op],
    combine: (list) => combined(combine, list, op, traits),
  });
}

function combined(
  op: Op,
  list: Partials,
  callback: BoundCallback,
  traits: number,
): Flow | undefined {
  if (list.length < 2) return undefined;
  return grouped(op, arrayFlow(list), list.length, { callbacks: [callback], traits });
}

const grouping = reducer('reduce', apply, false);

/** An item is a partial result too, so a thread that may not group its items lists them. */
const emitGroupingOrList: Sink['emit'] = (code, loop) =>
  `if ((out.isTotal && acc.length < 2) || env.grouping?.isAllowed) {
    ${emitReduction(apply)(code, loop)}
    } else {
    ${loop((item) => pushing('acc', item))}
    env.grouping?.review(acc, env);
    }`;

export function reduce(op: BoundCallback): Sink<Partials> {
  const open: InOrderStep['open'] = (host) => {
    const fn = host.functionOf(op) as (...args: unknown[]) => unknown;
    if (!op.state) return fn;
    const state = host.stateOf(op);
    return (a, b) => fn(a, b, state);
  };
  const inOrder = { open, isAlways: false };
  return { ...grouping(op), emit: emitGroupingOrList, sealed: '[acc]', inOrder };
}

export const minBy = reducer('minBy', keepIf('minBy', '<'), true);
export const maxBy = reducer('maxBy', keepIf('maxBy', '>'), true);

const mergeOp = combineOp('combine fold', apply);
const initOp: Op = { tag: 'init', emit: (code, _position, next) => code.call(0, [], next) };

export const fold = (
  init: BoundCallback,
  step: BoundCallback,
  merge: BoundCallback,
): Sink<Partials> => ({
  ...partials,
  tag: 'fold',
  callbacks: [step, init, merge],
  emit: (code, loop) => `if (acc.length === 0) {
    ${code.call(1, [], (first) => `acc.push(${first});`)}
    }
    let result = acc.pop();
    ${withNumberLoop(
      code,
      loop,
      apply,
      loop((item) => apply(code, 'result', item)),
    )}
    acc.push(result);`,
  combine: (list) =>
    list.length === 0
      ? leaf(initOp, 1, { callbacks: [init] })
      : combined(mergeOp, list, merge, Trait.Transforms),
});
