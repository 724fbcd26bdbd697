import { setTimeout as delay } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { ParamsError } from '@pariter/core';
import { workerThreadsRunner } from '@pariter/runner-node';
import { reasonOf } from '../errors.js';
import { checkQueue, checkRedis, checkSecret } from '../options.js';
import { DEFAULT_QUEUE, LEAST_SECRET_LENGTH } from '../options.js';
import type { ClusterPlatform } from '../platform.js';
import { startWorker, type WorkerOptions } from './worker.js';

const MOST_THREADS = 1024;
/** npx passes on a Ctrl-C that the worker has had already, which is no second signal. */
const ECHO_MS = 300;

const HELP = `Usage: PARITER_SECRET=... pariter-worker --redis URL [--queue NAME] [--threads N]

Runs chunks of the pipelines that use connectCluster() from pariter/bullmq.
Start it in the project's folder, with the same packages as the caller.

  --redis URL    redis://host:port, or rediss:// for TLS. Default: PARITER_REDIS,
                 which keeps a password out of the list of processes.
  --queue NAME   The caller's queue option. Default: ${DEFAULT_QUEUE}.
  --threads N    How many chunks run at once. Default: one for each core.
  -h, --help     Shows this text.

PARITER_SECRET is the caller's secret, of at least ${LEAST_SECRET_LENGTH} characters.
On SIGTERM or SIGINT it finishes its chunks and exits. A second signal ends it at once.`;

const OPTIONS = {
  redis: { type: 'string' },
  queue: { type: 'string' },
  threads: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** The whole of `pariter-worker`. Gives its exit code. Help and mistakes need no `platform`. */
export async function runWorkerCommand(
  args: string[],
  platform: () => ClusterPlatform,
): Promise<number> {
  let options;
  try {
    options = optionsFrom(args, process.env);
  } catch (error) {
    console.error(`pariter-worker: ${reasonOf(error)}\nSee pariter-worker --help.`);
    return 2;
  }
  if (!options) return (console.log(HELP), 0);
  try {
    const stop = await startWorker(platform(), options, log);
    log(`Got ${await nextSignal()}, and will stop once the chunks under way are finished.`);
    const impatience = delay(ECHO_MS).then(nextSignal);
    const code = await Promise.race([stop().then(() => 0), impatience.then(() => 1)]);
    log(code === 0 ? 'Stopped.' : 'Stopped at once. Other workers will redo unfinished chunks.');
    return code;
  } catch (error) {
    console.error(`pariter-worker: ${reasonOf(error)}`);
    return 1;
  }
}

/** Undefined if help is wanted. */
function optionsFrom(args: string[], env: NodeJS.ProcessEnv): WorkerOptions | undefined {
  // Node's own error would repeat a stray argument, which may be a URL with a password.
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) return undefined;
  if (positionals.length > 0) throw new ParamsError('Each value must follow its option.');
  const { redis = env.PARITER_REDIS, queue = DEFAULT_QUEUE } = values;
  const { threads = String(workerThreadsRunner.parallelism) } = values;
  if (!/^[1-9]\d*$/.test(threads) || Number(threads) > MOST_THREADS)
    throw new ParamsError(`--threads must be a whole number from 1 to ${MOST_THREADS}.`);
  return {
    redis: checkRedis('--redis', redis),
    queue: checkQueue('--queue', queue),
    secret: checkSecret('PARITER_SECRET', env.PARITER_SECRET),
    threads: Number(threads),
  };
}

function log(line: string): void {
  console.log(`${new Date().toISOString()} ${line.replace(/\s*\n\s*/g, ' ')}`);
}

function nextSignal(): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve(signal));
  });
}
