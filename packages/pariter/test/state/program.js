// Makes the files of a written program from a short description.
import { ITEMS, SPIN } from './generate.js';

/**
 * `step` is an expression of an item `x`, and `state` one for what the program reads afterwards.
 * `library` is the text of a CommonJS package. `after` is an expression of the `results`.
 * `files` are further texts, by their paths. With `isLong`, the work repays importing the code.
 */
function program(given) {
  const { code = '', library, items, step, state = '0', after = 'results', terminal } = given;
  const main = `import { onCaller, parSlice, sharedArray } from 'pariter';
    ${library ? `import library from 'library';` : ''}
    ${given.isLong ? SPIN.replace('90000', '1500000') : SPIN}
    ${code}
    export const items = ${items ?? 'numbers'};
    export const loop = async () => { const results = ${terminal?.loop ?? 'Array.from(items, STEP)'}; return ${after}; };
    export const run = async (source, onReport) => { const results = await ${terminal?.run ?? 'source.map(STEP).collect()'}; return ${after}; };
    export const warm = (source) => source.map(() => typeof ${library ? 'library.version?.()' : 'Math'}).offload().count();
    export const read = () => (${state});`;
  const numbers = `const numbers = Array.from({ length: ${ITEMS} }, (_, n) => n);`;
  const files = {
    'main.mjs': numbers + main.replaceAll('STEP', `(x) => (spin(1) === 1 ? 0 : ${step})`),
  };
  if (library) files['node_modules/library/index.js'] = `${library}\nexports.version = () => 1;`;
  return { ...files, ...given.files };
}

/** Calls a function in a way that no reading of the text follows. */
export const hidden = (name, argument = 'x') => `[${name}].pop()(${argument})`;

/** A package whose `exports.step(x)` reaches `body`, a function's, through a chain of a hundred others. */
export function largeLibrary(declarations, body) {
  const chain = Array.from({ length: 100 }, (_, n) => `function f${n}(x) { return f${n + 1}(x); }`);
  return `${declarations}\n${chain.join('\n')}\nfunction f100(x) { ${body} }\nexports.step = (x) => f0(x);`;
}

/** `exports.read()` gives the state. */
export const inLargeLibrary = (declarations, body, state = '0') => ({
  library: `${largeLibrary(declarations, body)}\nexports.read = () => ${state};`,
  step: 'library.step(x)',
  state: 'library.read()',
});

export const listed = (programs, isHarmless) =>
  Object.entries(programs).map(([label, given]) => ({
    label,
    isHarmless,
    rounds: 1,
    files: program(given),
  }));
