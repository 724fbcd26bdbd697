// Runs programs in a loop and as a pipeline on default settings, and prints a line of JSON for each.
// Start it in a project that has pariter:
//   node run.js <first seed> <count> [<offset of the seeds for names>]
//   node run.js <first> <count> written
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { generate, spinAll } from './generate.js';
import { written } from './written.js';

const { par } = createRequire(join(process.cwd(), 'program.js'))('pariter');
const [first, count, names = 0] = process.argv
  .slice(2)
  .map((arg) => (arg === 'written' ? arg : Number(arg)));
const home = mkdtempSync(join(process.cwd(), 'generated-'));
process.on('exit', () => rmSync(home, { recursive: true }));
process.removeAllListeners('warning');
const spun = spinAll();

function load(files, name) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(home, name, path)), { recursive: true });
    writeFileSync(join(home, name, path), text);
  }
  return import(pathToFileURL(join(home, name, 'main.mjs')).href);
}

for (let seed = first; seed < first + count; seed++) {
  const { label, isHarmless, rounds, files } =
    names === 'written' ? written[seed] : generate(seed, seed + names);
  const [loop, program] = [await load(files, `${seed}-loop`), await load(files, `${seed}`)];
  const outcome = { seed, label, isHarmless };
  const onReport = ({ threads, decision }) => {
    outcome.usedWorkers = threads.some(({ isCaller, items }) => !isCaller && items > 0);
    outcome.decision = decision;
  };
  const source = par(program.items).onReport(onReport);
  try {
    await program.warm(par([0]));
    outcome.isSame = true;
    for (let round = 0; round < rounds && outcome.isSame; round++)
      outcome.isSame = isDeepStrictEqual(
        await program.run(source, onReport),
        await loop.loop(spun),
      );
    outcome.isStateSame = isDeepStrictEqual(program.read(), loop.read());
  } catch (error) {
    outcome.error = String(error.stack);
  }
  console.log(JSON.stringify(outcome));
}
