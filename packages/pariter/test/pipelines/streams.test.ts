import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { par, range, sharedArray } from 'pariter';
import { eachMode } from '../support/threads.js';

const turn = () => new Promise((resolve) => setImmediate(resolve));

/** An endless source that tells how far it was read, and whether it was closed. */
function watched(isAsync) {
  const seen = { read: 0, isClosed: false };
  function* naturals() {
    try {
      for (;;) yield seen.read++;
    } finally {
      seen.isClosed = true;
    }
  }
  async function* slowly() {
    yield* naturals();
  }
  return [isAsync ? slowly() : naturals(), seen];
}

describe.each(eachMode)('%s', (_name, mode) => {
  describe.each([
    ['an iterator', false],
    ['an async iterator', true],
  ])('%s', (_kind, isAsync) => {
    test.each([
      [
        'take',
        (p) =>
          p
            .filter((x) => x % 7 === 0)
            .take(3)
            .collect(),
        [0, 7, 14],
      ],
      ['find', (p) => p.find((x) => x > 500), 501],
      ['takeWhile', (p) => p.takeWhile((x) => x < 100).count(), 100],
      ['zip', (p) => p.zip(['a']).collect(), [[0, 'a']]],
      [
        'a failure',
        (p) =>
          p
            .map((x) => (x < 9 ? x : null))
            .intoFallibleOption()
            .sum(),
        { some: false },
      ],
    ])('is closed by %s', async (_exit, terminal, expected) => {
      const [source, seen] = watched(isAsync);
      expect(await terminal(mode(par(source)))).toEqual(expected);
      expect(seen.isClosed).toBe(true);
    });

    test('is not read far ahead of a slow loop, and is closed by break', async () => {
      const [source, seen] = watched(isAsync);
      for await (const x of mode(par(source)).map((x) => x + 1)) {
        await new Promise((resolve) => setTimeout(resolve, 2));
        if (x === 40) break;
      }
      expect(seen.read).toBeLessThan(10_000);
      expect(seen.isClosed).toBe(true);
    });

    test('cannot be run twice', async () => {
      const once = mode(par(watched(isAsync)[0])).take(2);
      await once.count();
      await expect(once.count()).rejects.toThrow(/only once/);
    });
  });

  test('a source is not read far ahead of an item that is stuck', async () => {
    const [source, seen] = watched(false);
    const stuck = mode(par(source)).mapAsync(async (x) => {
      if (x === 0) await new Promise((resolve) => setTimeout(resolve, 400));
      return x;
    });
    for await (const x of stuck) if (x === 0) break;
    expect(seen.read).toBeLessThan(10_000);
  });

  test("a slow source's items are not held back to fill a chunk", async () => {
    const input = new PassThrough({ objectMode: true });
    input.write(1);
    const answers = [];
    // Each item is written only once the answer to the one before has come.
    for await (const x of mode(par(input))
      .chunkSize(64)
      .map((x) => x * 2)) {
      if (answers.push(x) < 5) input.write(x);
      else input.end();
    }
    expect(answers).toEqual([2, 4, 8, 16, 32]);
  });

  test("with 'arbitrary', quick items pass a slow one", async () => {
    const passed = sharedArray(Int32Array, 1);
    const racing = mode(range(4)).mapAsync(async (x) => {
      while (x === 0 && Atomics.load(passed, 0) === 0) await new Promise((go) => setTimeout(go));
      return x;
    });
    const items = [];
    for await (const x of racing.iterationOrder('arbitrary')) {
      items.push(x);
      Atomics.store(passed, 0, 1);
    }
    expect(items[0]).not.toBe(0);
    expect(items.sort()).toEqual([0, 1, 2, 3]);
  });

  test('Node and web streams are read, and let go on an early exit', async () => {
    const idle = new PassThrough({ objectMode: true });
    idle.write('only');
    expect(await mode(par(idle)).first()).toBe('only');
    expect(idle.destroyed).toBe(true);

    const cancel = jest.fn();
    const web = new ReadableStream({ start: (controller) => controller.enqueue('only'), cancel });
    expect(await mode(par(web)).first()).toBe('only');
    expect(cancel).toHaveBeenCalled();
    expect(await mode(par(Readable.toWeb(Readable.from([1, 2, 3])))).sum()).toBe(6);
  });

  test('a source that throws rejects the run, after the items before it', async () => {
    const error = new Error('disk');
    async function* failing() {
      yield* [1, 2, 3];
      throw error;
    }
    await expect(mode(par(failing())).sum()).rejects.toBe(error);
    expect(await mode(par(failing())).find((x) => x === 3)).toBe(3);
    const items = [];
    const loop = async () => {
      for await (const x of mode(par(failing()))) items.push(x);
    };
    await expect(loop()).rejects.toBe(error);
    expect(items).toEqual([1, 2, 3]);
  });

  test('an abort ends a run whose source is silent', async () => {
    const controller = new AbortController();
    const silent = new PassThrough();
    const waiting = mode(par(silent)).withSignal(controller.signal).count();
    await turn();
    controller.abort('gone');
    await expect(waiting).rejects.toBe('gone');
    expect(silent.destroyed).toBe(true);
  });

  test('no callback runs after break', async () => {
    const calls = sharedArray(Int32Array, 1);
    for await (const x of mode(range(2 ** 45)).inspect(() => Atomics.add(calls, 0, 1))) {
      if (x === 5000) break;
    }
    const atBreak = Atomics.load(calls, 0);
    await range(1000).offload().count();
    expect(Atomics.load(calls, 0)).toBe(atBreak);
  });

  test('an endless cycle ends with take, and an empty one by itself', async () => {
    expect(
      await mode(range(3))
        .cycle()
        .filter((x) => x > 0)
        .take(5)
        .collect(),
    ).toEqual([1, 2, 1, 2, 1]);
    expect(await mode(range(0)).cycle().count()).toBe(0);
  });

  test('zipEq refuses lengths that differ, known or not', async () => {
    await expect(mode(range(3)).zipEq(range(4)).count()).rejects.toThrow(/one length/);
    await expect(mode(range(4)).zipEq([1, 2, 3].values()).count()).rejects.toThrow(/one length/);
    expect(await mode(range(3)).zipEq([1, 2, 3].values()).count()).toBe(3);
  });
});

test('an iterator that is dropped half way lets the process exit', () => {
  const program = `
    const items = require(process.argv[1]).range(2 ** 45).offload().map(String)[Symbol.asyncIterator]();
    items.next().then(({ value }) => console.log(value));`;
  const library = join(__dirname, '../../../../dist/node.cjs');
  const options = { encoding: 'utf8', timeout: 60_000 };
  expect(execFileSync(process.execPath, ['-e', program, library], options)).toBe('0\n');
});
