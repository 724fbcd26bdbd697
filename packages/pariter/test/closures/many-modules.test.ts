// What a run costs must not grow with the scripts that have nothing to do with it.
import { compare, expectParallel, runProgram } from './programs.js';

function modules(count: number, first = '') {
  const files = { 'index.js': '' };
  for (let i = 0; i < count; i++) {
    const helpers = Array.from(
      { length: 20 },
      (_, j) => `export function g${j}(a) { return a.map((x) => x * ${j}); }`,
    );
    files[`m${i}.js`] = `import greeter from 'greeter';
      export function f${i}(x) { return greeter.greet(x + ${i}); }
      ${helpers.join('\n')} ${i === 0 ? first : ''}`;
    files['index.js'] += `export { f${i} } from './m${i}.js';\n`;
  }
  return files;
}

test('modules that only use the package leave no syntax trees behind', async () => {
  const main = `
    import { f1 } from './index.js';
    const heapMb = () => (gc(), process.memoryUsage().heapUsed / 2 ** 20);
    const before = heapMb();
    ${compare('f1(x)')}
    console.log(heapMb() - before);`;
  const program = { ...modules(300), 'main.js': main };
  for (const { printed } of await expectParallel(program, { NODE_OPTIONS: '--expose-gc' }))
    expect(Number(printed[0])).toBeLessThan(20);
}, 60_000);

test.each([
  ['sets the package up', `greeter.configure({ word: 'Ahoy' });`, ''],
  [
    'exports the package',
    'export const lib = greeter;',
    `import { lib } from './m0.js'; lib.configure({ word: 'Ahoy' });`,
  ],
  [
    'has a function that sets it up',
    `export function prepare() { greeter.configure({ word: 'Ahoy' }); }`,
    `import { prepare } from './m0.js'; prepare();`,
  ],
])('one among them that %s is found', async (_, first, setUp) => {
  const main = `import { f1 } from './index.js'; ${setUp} ${compare('f1(x)')}`;
  await expectParallel({ ...modules(3, first), 'main.js': main });
});

test.each(['main.js', 'main.cjs'])(
  'evaluated closures have the scripts listed once: %s',
  async (main) => {
    const { runs, printed } = await runProgram(
      {
        [main]: `
        const { Session } = process.getBuiltinModule('node:inspector');
        const { post } = Session.prototype;
        let listings = 0;
        Session.prototype.post = function (method, ...rest) {
          if (method === 'Debugger.enable') listings++;
          return post.call(this, method, ...rest);
        };
        (async () => {
          for (let n = 0; n < 5; n++) {
            const fn = new Function('k', 'return (x) => x + k + ' + n)(n);
            await check((source) => source.map(fn).collect(), fn);
          }
          console.log(listings);
          // A file that is loaded afterwards is still known as one.
          const { fn } = await import('./lib/late.js');
          await check((source) => source.mapAsync(fn).collect(), (x) => x + '!');
        })();`,
        'lib/late.js': `export const fn = async (x) => x + (await import('./mark.js')).mark;`,
        'lib/mark.js': `export const mark = '!';`,
      },
      'offload',
    );
    expect(printed).toEqual(['1']);
    expect(runs).toMatchObject(Array(6).fill({ isSame: true, usedWorkers: true }));
  },
);
