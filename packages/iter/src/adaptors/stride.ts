import { counted, dense, node, stage, stageOp } from '../flow/build.js';
import { has, isIndexed, Trait, type Flow, type Op } from '../flow/flow.js';

const reindexOp: Op = {
  tag: 'reindex',
  emit: (code, position, next) =>
    code.bind('at', `${code.arg(0)} + ${position} * ${code.arg(1)}`, (at) =>
      code.input(0, at, next),
    ),
  span({ args: [first = 0, step = 1] }, start, end) {
    const [from, to] = [first + start * step, first + (end - 1) * step];
    return [Math.min(from, to), Math.max(from, to) + 1];
  },
};

/** `positions` positions, of which number n is the input's `first + n * step`. */
export const reindex = (input: Flow, first: number, step: number, positions: number): Flow =>
  node(reindexOp, [input], positions, { args: [first, step] });

const pickOp = stageOp('pick', (code, item, next, position) => {
  const [first, step] = [code.arg(0), code.arg(1)];
  return `if (${position} >= ${first} && (${position} - ${first}) % ${step} === 0) {
    ${next(item)}
    }`;
});

/** Every `step`th item from number `first` on: both `skip` and `stepBy`. */
export function stride(input: Flow, first: number, step: number): Flow {
  const left = (length: number): number => Math.ceil(Math.max(0, length - first) / step);
  if (isIndexed(input) && !has(input, Trait.Observed)) {
    return reindex(input, first, step, left(input.positions));
  }
  const traits = Trait.Sparse | Trait.Positional;
  const picked = stage(pickOp, dense(input), { args: [first, step], traits });
  return counted(picked, input.count === undefined ? undefined : left(input.count));
}
