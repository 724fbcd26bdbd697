import { stage, stageOp } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type Flow } from '../flow/flow.js';

const op = stageOp('filterMap', (code, item, next) =>
  code.call(
    0,
    [item],
    (value) => `if (${value} !== null && ${value} !== undefined) {\n${next(value)}\n}`,
  ),
);

export const filterMap = (input: Flow, f: BoundCallback): Flow =>
  stage(op, input, { callbacks: [f], traits: Trait.Sparse | Trait.Transforms });
