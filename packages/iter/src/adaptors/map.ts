import { stage, stageOp } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type Flow } from '../flow/flow.js';

const op = stageOp('map', (code, item, next) => code.call(0, [item], next));

export const map = (input: Flow, f: BoundCallback): Flow =>
  stage(op, input, { callbacks: [f], traits: Trait.Transforms });
