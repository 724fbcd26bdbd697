/** Calls a tool as often as the parent process asks, and answers with the time and the last output. */
import { pathToFileURL } from 'node:url';

/** A tool needs far more calls than the harness's warm-up makes before its time settles. */
const WARM_UP_MS = 3000;

const { default: call } = await import(pathToFileURL(process.argv[2]));

let printed;
process.stdout.write = (text) => {
  printed += text;
  return true;
};

const warmAt = performance.now() + WARM_UP_MS;
while (performance.now() < warmAt) await call();

process.on('message', async (calls) => {
  let value;
  const start = performance.now();
  for (let done = 0; done < calls; done++) {
    printed = '';
    value = await call();
  }
  const ms = performance.now() - start;
  process.send({ ms, output: [printed, JSON.stringify(value ?? null)] });
});
process.send('ready');
