import fc from 'fast-check';
import { par } from 'pariter';

// Few names, so that declarations often shadow captured variables and each other.
const name = fc.constantFrom('a', 'b', 'c', 'box', 'helper');

/** Arbitrary text, with a draw in the place of each value. */
const code = (parts, ...draws) =>
  fc.tuple(...draws).map((drawn) => String.raw({ raw: parts }, ...drawn));

const { statement, expression } = fc.letrec((tie) => {
  const [e, s] = [tie('expression'), tie('statement')];
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'program' },
      fc.oneof(name, fc.constantFrom('x', '1', "'a'", 'box.a', 'box.list.length', 'box?.b?.c')),
      code`[${e}, ${e}]`,
      code`(${e} ?? ${e})`,
      code`(x % 2 ? ${e} : ${e})`,
      code`typeof ${name}`,
      code`helper(${e})`,
      code`({ ${name}, [${e}]: ${e} })`,
      code`({ ...box, ${name}: ${e} }).${name}`,
      code`({ get ${name}() { return ${e}; } }).a`,
      code`\`\${${e}}\``,
      code`((${name}) => ${e})(${e})`,
      code`((${name} = ${e}) => ${e})()`,
      code`(({ ${name}: z = ${e} }) => z)(box)`,
      code`(function ${name}() { ${s} return ${e}; })()`,
      code`[...(function* () { yield ${e}; })()]`,
      code`new (class ${name} { field = ${e}; })().field`,
      code`(class { static #own = ${e}; static a = this.#own; }).a`,
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'program' },
      code`out.push(${e});`,
      code`{ let ${name} = ${e}; out.push(${e}); }`,
      code`{ const [${name}] = [${e}]; { ${s} } }`,
      code`{ out.push(${e}); function ${name}() {} }`,
      code`if (x > 1) { var ${name} = ${e}; }`,
      code`for (const ${name} of box.list) { ${s} }`,
      code`for (const ${name} in box) out.push(${e});`,
      code`try { throw ${e}; } catch (${name}) { out.push(${e}); }`,
      code`switch (x) { case 1: let ${name} = 2; default: out.push(${e}); }`,
      code`{ let z = ${e}; z ||= ${e}; out.push(z); }`,
    ),
  };
});

/** Gives the callback, or undefined if its declarations clash. */
function closureOf(body) {
  const scope = `'use strict'; const a = 2, b = 'b', box = { a: 5, b: { c: 6 }, list: [1, 2] };
    let c = [3]; const helper = (value) => [value, a];`;
  try {
    return new Function(`${scope} return (x) => { const out = []; try { ${body} }
      catch (error) { out.push(error?.name); }
      return JSON.stringify(out); };`)();
  } catch {
    return undefined;
  }
}

// Under Jest, each evaluated closure has the debugger list every script of the process.
jest.setTimeout(300_000);

test('a generated closure gives on a worker what it gives here', async () => {
  const program = code`${statement} ${statement} out.push(${expression});`;
  const outcomes = { same: 0, refused: 0 };
  const property = fc.asyncProperty(program, async (body) => {
    const callback = closureOf(body);
    fc.pre(callback !== undefined);
    const items = [0, 1, 2];
    const result = await par(items)
      .offload()
      .map(callback)
      .collect()
      .catch((error) => error);
    const isRefused = result.code === 'PARITER_CAPTURE';
    if (!isRefused) expect(result).toEqual(items.map((x) => callback(x)));
    outcomes[isRefused ? 'refused' : 'same']++;
  });
  await fc.assert(property, { seed: 14, numRuns: 400 });
  expect(outcomes.refused).toBeLessThan(outcomes.same / 20);
});
