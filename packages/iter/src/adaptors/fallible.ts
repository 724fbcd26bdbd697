import { stage, stageOp } from '../flow/build.js';
import { Trait, type Flow } from '../flow/flow.js';

// The usual item is read in line, so that V8 need not allocate it at all.
const resultOp = stageOp('unwrapResult', (code, item, next) => {
  const [value, result] = [code.name('value'), code.name('result')];
  return `let ${value};
    if (${item}?.ok === true && 'value' in ${item}) {
    ${value} = ${item}.value;
    } else {
    const ${result} = rt.toResult(${item});
    if (!${result}.ok) {
    ${code.fail(`${result}.error`)}
    }
    ${value} = ${result}.value;
    }
    ${next(value)}`;
});

const optionOp = stageOp(
  'unwrapOption',
  (code, item, next) => `if (${item} === null || ${item} === undefined) {
    ${code.fail('undefined')}
    }
    if (typeof ${item} === 'object' && typeof ${item}.some === 'boolean') rt.refuseOption(${item});
    ${next(item)}`,
);

/** Passes on the value of each `ok`, and fails the run at the first `err`. */
export const unwrapResult = (input: Flow): Flow =>
  stage(resultOp, input, { traits: Trait.Observed | Trait.Transforms });

/** Fails the run at the first `null` or `undefined`. */
export const unwrapOption = (input: Flow): Flow =>
  stage(optionOp, input, { traits: Trait.Observed });
