import { stage, stageOp } from '../flow/build.js';
import { Trait, type CodeWriter, type Flow, type Next } from '../flow/flow.js';

/** Code that passes each item of `items`, an iterable or a pipeline which `method` got, to `next`. */
export function forEachIn(code: CodeWriter, items: string, method: string, next: Next): string {
  const item = code.name('item');
  return `for (const ${item} of typeof ${items}?.[Symbol.iterator] === 'function' ? ${items} : rt.itemsOf(${items}, '${method}')) {
    ${next(item)}
    }`;
}

const opFor = (method: string) =>
  stageOp(method, (code, items, next) => forEachIn(code, items, method, next));
const ops = { flatten: opFor('flatten'), flatMap: opFor('flatMap') };

export const flatten = (input: Flow, method: keyof typeof ops): Flow =>
  stage(ops[method], input, {
    traits: Trait.Sparse | Trait.Expands | Trait.Transforms | Trait.Costly,
  });
