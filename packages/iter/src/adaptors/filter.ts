import { stage, stageOp } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type Flow } from '../flow/flow.js';

const op = stageOp('filter', (code, item, next) =>
  code.call(0, [item], (keep) => `if (${keep}) {\n${next(item)}\n}`),
);

export const filter = (input: Flow, test: BoundCallback): Flow =>
  stage(op, input, { callbacks: [test], traits: Trait.Sparse });
