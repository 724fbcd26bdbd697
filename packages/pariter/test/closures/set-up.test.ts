// What an application has done to its packages reaches the workers.
import { compare, expectParallel, expectStay, runProgram } from './programs.js';

const greet = compare('greeter.greet(x)');
const shout = `import shout from 'greeter-shout';`;

test.each(
  Object.entries({
    'a plugin': `${shout} greeter.use(shout); ${greet}`,
    'a helper with variables of its own': `
      const marks = ['!', '?'];
      const mark = (text) => text + marks[text.length % 2];
      greeter.use((text) => mark(text)); ${greet}`,
    'options that were computed': `
      const word = String(Math.random() + Date.now());
      greeter.configure({ word }); ${greet}`,
    'an assignment to a member': `greeter.settings.word = 'Hey'; greeter.suffix = '.'; ${greet}`,
    'an import for its effect': `import 'greeter-french'; greeter.locale('fr'); ${greet}`,
    'a call whose result is kept': `${shout} const count = greeter.attach(shout); ${greet}`,
    'a loop and a condition': `
      for (const end of ['a', 'b', 'c']) if (end !== 'b') greeter.use((text) => text + end); ${greet}`,
    'a function that was called': `
      function setUp(word) { greeter.configure({ word }); }
      setUp('Hey'); ${greet}`,
    'a function that gets the package inside an object': `
      function setUp({ lib }) { lib.configure({ word: 'Hey' }); }
      setUp({ lib: greeter }); ${greet}`,
    'a constructor that gets the package': `
      class Site { constructor(lib) { this.lib = lib; this.lib.configure({ word: 'Hey' }); } }
      const site = new Site(greeter); ${greet}`,
    'a call on what a function returns': `
      const getLib = () => greeter;
      getLib().configure({ word: 'Hey' }); ${greet}`,
    'a method that the running method has called': `
      class App {
        init() { greeter.configure({ word: 'Hey' }); }
        async run() { this.init(); ${greet} }
      }
      await new App().run();`,
    'the function that runs the pipeline': `
      async function main() { const word = 'Hey'; greeter.configure({ word }); ${greet} }
      main();`,
    'a decorator of a class': `
      class Person {}
      for (const decorate of [greeter.label('person')]) decorate(Person.prototype);
      ${compare('greeter.labelOf(new Person()) + x')}`,
    'a patched prototype': `String.prototype.twice = function () { return this + this; }; ${compare('x.twice()')}`,
    'a package that patches a prototype': `import 'polyfill'; ${compare('x.twice()')}`,
    'more set-up between two runs': `
      greeter.use((text) => text + 1); ${greet} greeter.use((text) => text + 2); ${greet}`,
    'another module': {
      'set-up.js': `import greeter from 'greeter'; ${shout} greeter.use(shout);`,
      'main.js': `import './set-up.js'; greeter.use((text) => text + 'x'); ${greet}`,
    },
    CommonJS: {
      'set-up.cjs': `module.exports = (lib) => lib.configure({ word: 'Hey' });`,
      'main.cjs': `require('./set-up.cjs')(greeter); (async () => { ${greet} })();`,
    },
    'a helper, on first use': `
      let isReady = false;
      function ensure() { if (!isReady) greeter.configure({ word: 'Hey' }); isReady = true; }
      ${compare('(ensure(), greeter.greet(x))')}`,
    'a helper, on first use, which has been called': `
      let isReady = false;
      function ensure() { if (isReady) return; greeter.use((text) => text + '!'); isReady = true; }
      ensure(); ${compare('(ensure(), greeter.greet(x))')}`,
    'a generator that each item starts afresh': `
      import dice from 'dice'; dice.seed(7);
      const draw = (x) => { dice.startAt(x.length + 1); return [dice.roll(), dice.nextId()]; };
      ${compare('draw(x)')}`,
    'calls that only look like set-up': `
      setImmediate(() => greeter.check(1));
      await new Promise(setImmediate);
      greeter.check(Date.now()); ${greet}`,
  }),
)('set-up by %s', (_, program) => expectParallel(program));

test('set-up of a linked package, where Node keeps the links in paths', () =>
  expectParallel(
    `import linked from 'linked'; linked.configure({ word: 'Hey' }); ${compare('linked.greet(x)')}`,
    { NODE_OPTIONS: '--preserve-symlinks' },
  ));

test.each(
  Object.entries({
    'with chained calls': `${shout}
      const instance = new greeter.Greeter('Yo').pipe(shout);
      instance.pipe((text) => text + 1).pipe((text) => text + 2);
      ${compare('instance.greet(x)')}`,
    "to which a compiled module's exports were copied": `
      const instance = Object.assign(new greeter.Greeter('Yo'), { __esModule: true });
      ${compare('instance.greet(x) + typeof instance.pipe')}`,
    'with a call whose result is kept': `${shout}
      const instance = new greeter.Greeter();
      const same = instance.pipe(shout);
      ${compare('instance.greet(x)')}`,
    'that another module exports, and this one changes': {
      'instance.js': `import greeter from 'greeter'; export const instance = new greeter.Greeter('Yo');`,
      'main.js': `import { instance } from './instance.js'; ${shout}
        instance.pipe(shout); ${compare('instance.greet(x)')}`,
    },
    'in a field of a service': `${shout}
      class Service {
        connection = new Promise(() => {});
        #greeter = new greeter.Greeter('Yo').pipe(shout);
        async run() { ${compare('this.#greeter.greet(x)')} }
      }
      await new Service().run();`,
    'of a service whose method is still running': `
      class Service {
        constructor() { this.greeter = new greeter.Greeter('Yo'); this.greeter.pipe((text) => text + '!'); }
        async run() { await null; ${compare('this.greeter.greet(x)')} }
      }
      new Service().run();`,
    'in a static field': `${shout}
      class Page { static greeter = new greeter.Greeter('Yo').pipe(shout); }
      ${compare('Page.greeter.greet(x)')}`,
    'that is made from a parameter, for each call': `
      async function run(word) { const instance = new greeter.Greeter(word); ${compare('instance.greet(x)')} }
      await run('Yo'); await run('Hey');`,
    'that looks at the clock, and keeps nothing of it': `
      import clocks from 'clocks'; const pad = clocks.padder(); ${compare('pad(x)')}`,
  }),
)('an instance %s runs on workers', (_, program) => expectParallel(program));

test.each([
  [
    'set-up in an event handler',
    `await new Promise((resolve) => setImmediate(() => resolve(void setUp())));
     function setUp() { greeter.configure({ word: 'Hey' }); }
     for (const turn of [1, 2]) { ${greet} }`,
    /greeter\.configure.*main\.js:3.*everyThread/,
  ],
  [
    'set-up on first use, which the caller has been through',
    `let isReady = false;
     function ensure() { if (isReady) return; greeter.configure({ word: 'Hey' }); isReady = true; }
     await new Promise((resolve) => setImmediate(() => resolve(ensure())));
     ${compare('(ensure(), greeter.greet(x))')}`,
    /greeter\.configure.*everyThread/,
  ],
])('%s cannot be replayed, and reaches workers as state', async (_, program, reason) => {
  const [mixed, offloaded] = await Promise.all([
    runProgram(program, 'mixed'),
    runProgram(program, 'offload'),
  ]);
  expect(mixed.warnings).toEqual([]);
  for (const run of mixed.runs) expect(run).toMatchObject({ isSame: true, usedWorkers: true });
  expect(offloaded.runs[0].error).toMatch(reason);
});

test.each([
  [
    'a value that keeps the time of its making',
    `import clocks from 'clocks'; const stamp = clocks.stamper(); ${compare('stamp(x)')}`,
    /reads the clock/,
  ],
  [
    'set-up from a random source',
    `greeter.configure({ word: String(Math.random()) }); ${greet}`,
    /reads a random source/,
  ],
  [
    'a seeded generator',
    `import dice from 'dice'; dice.seed(7);
     await check((source) => source.map(() => dice.roll()).collect(), (x, i) => (i || dice.seed(7), dice.roll()));`,
    /dice\.seed\(7\).*seed a generator for each item/,
  ],
  [
    'a seeded generator, beside a call that is named like seeding',
    `import dice from 'dice'; dice.seed(7);
     await check((source) => source.map((x) => dice.parseSeedRow(x) * 0 + dice.roll()).collect(), (x, i) => (i || dice.seed(7), dice.roll()));`,
    /dice\.seed\(7\).*seed a generator for each item/,
  ],
  [
    "a package's counter",
    `import dice from 'dice';
     await check((source) => source.map(() => dice.nextId()).collect(), (x, i) => i + 1);`,
    /dice\.nextId\(\).*use the index/,
  ],
  [
    'a package that changes a captured object',
    `import dice from 'dice'; const all = {};
     await check((source) => source.forEach((x) => dice.merge(all, { [x]: 1 })).then(() => Object.keys(all)), (x) => x);`,
    /seems to change `all`/,
  ],
  [
    'a plugin that counts',
    `let calls = 0; greeter.use((text) => (calls++, text)); ${greet}`,
    /changes `calls`/,
  ],
])('%s keeps the run on the caller', (_, program, reason) => expectStay(program, reason));
