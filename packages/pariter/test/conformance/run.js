// Runs the conformance suite on the build: node, bun or `deno run -A`, then this file.
import process from 'node:process';
import * as pariter from 'pariter';
import beside from './beside/cases.js';
import { runSuite } from './suite.js';

// Only Node is required to read closures. Another runtime must do so either fully or not at all.
const isNode = !process.versions.bun && !process.versions.deno;

async function readsClosures() {
  const offset = Number('1');
  const added = pariter.par([1]).map((n) => n + offset);
  return added
    .offload()
    .sum()
    .then(
      () => true,
      (error) => error.name !== 'CaptureError',
    );
}

const captures = isNode || (await readsClosures());
if (!captures) console.log('This runtime cannot read closures, so captures must be refused.');
const has = { captures, sharedMemory: true, threads: true };
const { passed, failed } = await runSuite(pariter, has, beside);
for (const line of failed) console.log(`FAILED ${line}`);
console.log(`${passed} passed, ${failed.length} failed`);
process.exitCode = failed.length > 0 ? 1 : 0;
