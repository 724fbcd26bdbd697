import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { churn } from '../support/churn.js';
import { probe, probeSide } from '../support/probe.js';
import { roundsFor } from '../support/rounds.js';

/** Makes a tree of `size` entries, of which every ninth is a folder. */
function createTree(size, defer) {
  const folders = [mkdtempSync(join(tmpdir(), 'pariter-bench-'))];
  defer(() => rmSync(folders[0], { recursive: true }));
  for (let id = 0; id < size; id++) {
    const path = join(folders[churn(id, 4) % folders.length], `entry-${id}`);
    if (id % 9 === 0) mkdirSync(folders[folders.push(path) - 1]);
    else writeFileSync(path, 'x'.repeat(id % 50));
  }
  return folders[0];
}

export default {
  title: 'In a fresh process',
  rows: [
    {
      name: 'first-call',
      title: 'two items of 300 ms each, on the first call',
      async run({ compare, figure }) {
        const rounds = roundsFor(300);
        const side = (name) => probeSide('first-call', name, rounds);
        const sides = { loop: side('loop'), pariter: side('pariter') };
        const ms = await compare(sides, { warm: false, rounds: 5 });
        figure('against the loop', ms.loop / ms.pariter, { atLeast: 1.5 });
      },
    },
    {
      name: 'first-walk',
      title: 'the sizes in a directory tree of 20,000 entries, on the first call',
      async run({ compare, figure, defer }) {
        const root = createTree(20_000, defer);
        const side = (name) => probeSide('first-walk', name, root);
        const ms = await compare(
          { loop: side('loop'), pariter: side('pariter') },
          { warm: false, rounds: 7 },
        );
        figure('against plain recursion', ms.loop / ms.pariter, { atLeast: 1 });
      },
    },
    ...['import', 'require'].map((way) => ({
      name: way,
      title: `loading the library by ${way}`,
      async run({ compare, figure }) {
        const side = (name) => probeSide('import', name, way);
        const sides = { piscina: side('piscina'), pariter: side('pariter') };
        const ms = await compare(sides, { warm: false, rounds: 15 });
        figure("time over piscina's", ms.pariter / ms.piscina, { atMost: 0.6 });
        const { threads } = await probe('import', 'pariter', way);
        figure('threads started', threads, { unit: '', atMost: 0 });
      },
    })),
  ],
};
