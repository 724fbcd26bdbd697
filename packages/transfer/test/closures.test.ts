import { capturing, createClosures, createRevive, parser } from '@pariter/transfer';

const evaluate = (expression: string): unknown => (0, eval)(expression);

/** Both ends on one thread, with a count of the texts that each has worked on. */
function connect() {
  const counts = { parsed: 0, compiled: 0 };
  const closures = createClosures({
    evaluate,
    scopeReader: { read: () => undefined, advice: 'Nothing can be captured here.' },
    capturing: () => capturing,
    loadParser: () => ({ ...parser, analyse: (text) => (counts.parsed++, parser.analyse(text)) }),
  });
  const revive = createRevive({ evaluate: (text) => (counts.compiled++, evaluate(text)) });
  async function send(text: string) {
    const { data } = closures.capture([{ fn: evaluate(text), method: 'map', arity: 1 }]).pack();
    return (await revive.callbacks(structuredClone(data))).functions[0];
  }
  return { counts, send };
}

test('a text is parsed and compiled once', async () => {
  const { counts, send } = connect();
  for (const x of [1, 2, 3]) expect((await send('(x) => x * 2'))(x)).toBe(x * 2);
  expect(counts).toEqual({ parsed: 1, compiled: 1 });
});

test('the caches of both ends are bounded', async () => {
  const { counts, send } = connect();
  const texts = 3000;
  for (let i = 0; i < texts; i++) await send(`(x) => x + ${i}`);
  expect((await send('(x) => x + 0'))(1)).toBe(1);
  expect(counts).toEqual({ parsed: texts + 1, compiled: texts + 1 });
});
