// A statement that looks at the clock is set-up only as far as it keeps what it saw.
import { compare, expectParallel, expectStay } from './programs.js';

const program = (statements: string, expression: string) => ({
  'node_modules/journal/package.json': '{}',
  'node_modules/journal/index.js': `
    const last = {};
    let count = 0, begun, firstDay, firstMs;
    const write = (kind) => (text) => {
      const entry = { date: new Date(), kind, text };
      Object.assign(last, { entry, time: entry.date });
      console.log(entry.date.toISOString(), kind, text);
    };
    exports.start = write('start');
    exports.success = write('success');
    exports.info = write('info');
    exports.width = 0;
    exports.pad = (text) => text.padStart(exports.width);
    exports.widen = () => { exports.width += 9; Date.now(); };
    exports.begin = () => { begun = Date.now(); };
    exports.beginOnce = () => { firstDay ??= new Date().toISOString(); };
    exports.tick = () => { const now = Date.now(); firstMs ??= now; };
    exports.stamp = (text) => [text, last.time?.getTime(), begun, firstDay, firstMs].join();`,
  'main.js': `import journal from 'journal'; ${statements} ${compare(expression)}`,
});

test.each([
  [`journal.start('Building');`, 'journal.pad(x)'],
  [
    `journal.width = 9; journal.start('a'); journal.success('b'); journal.info('c');`,
    'journal.pad(x)',
  ],
  [`journal.start('Building');`, 'journal.stamp(x)'],
  ['journal.widen();', 'journal.pad(x)'],
])('%s leaves %s on threads', async (statements, expression) => {
  for (const { printed } of await expectParallel(program(statements, expression)))
    expect(printed).toHaveLength(statements.match(/'\)/g)?.length ?? 0);
});

test.each(['journal.begin();', 'journal.beginOnce();', 'journal.tick();'])(
  '%s keeps a time that workers cannot be given',
  async (statement) => {
    await expectStay(program(statement, 'journal.stamp(x)'), /reads the clock/);
  },
);
