import { stage, stageOp } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type Flow } from '../flow/flow.js';

const takeOp = stageOp('takeWhile', (code, item, next) =>
  code.call(0, [item], (keep) => `if (!${keep}) {\n${code.finish()}\n}\n${next(item)}`),
);

const mapOp = stageOp('mapWhile', (code, item, next) =>
  code.call(
    0,
    [item],
    (value) => `if (${value} === null || ${value} === undefined) {
      ${code.finish()}
      }
      ${next(value)}`,
  ),
);

export const takeWhile = (input: Flow, test: BoundCallback): Flow =>
  stage(takeOp, input, { callbacks: [test], traits: Trait.Ends });

export const mapWhile = (input: Flow, f: BoundCallback): Flow =>
  stage(mapOp, input, { callbacks: [f], traits: Trait.Ends | Trait.Transforms });
