import { settled, stage, stageOp } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type Flow } from '../flow/flow.js';

const op = stageOp('inspect', (code, item, next) => code.call(0, [item], () => next(item)));

export const inspect = (input: Flow, f: BoundCallback): Flow =>
  stage(op, settled(input), { callbacks: [f], traits: Trait.Observed });
