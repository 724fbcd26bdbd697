import { hostname } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { Lru } from '@pariter/transfer';
import { Connection, Topic } from '../connection.js';
import { reasonOf } from '../errors.js';
import type { Membership } from '../options.js';
import { peersOf } from '../peers.js';
import type { ClusterPlatform } from '../platform.js';
import { PREFIX, type Presence, type ToWorkers } from '../protocol.js';
import { shortId, type WorkerContext } from './context.js';
import { HostedRuns } from './hosted-runs.js';
import { Processor } from './processor.js';

/** Chunks run on other threads, so locks are renewed on time, and can be short. */
const RECOVERY = { lockDuration: 5000, stalledInterval: 1000, runRetryDelay: 500 };
/** The processor counts a chunk's losses, and tells the caller. BullMQ would fail its job in silence. */
const MOST_STALLS = 20;
const NONE_KEPT = { count: 0 };
const STOP_CHECK_MS = 500;
const ANSWER_MS = 3000;

export interface WorkerOptions extends Membership {
  readonly threads: number;
}

/** Serves a queue. Gives a function that finishes the chunks under way, and then stops. */
export async function startWorker(
  platform: ClusterPlatform,
  options: WorkerOptions,
  log: (line: string) => void,
): Promise<() => Promise<void>> {
  const connection = new Connection(platform, options);
  await connection.open();
  const worker: WorkerContext = { name: `${hostname()}:${process.pid}`, platform, connection, log };
  const runs = new HostedRuns(worker);
  const processor = new Processor(worker, runs);
  const { bullmq } = peersOf(platform);
  const jobs = new bullmq.Worker(connection.jobQueue, (job) => processor.process(job), {
    ...RECOVERY,
    connection: connection.redis,
    prefix: PREFIX,
    concurrency: options.threads,
    maxStalledCount: MOST_STALLS,
    removeOnComplete: NONE_KEPT,
    removeOnFail: NONE_KEPT,
  });
  logOutages(worker);
  jobs.on('failed', (_, error) => log(`A chunk goes back to the queue: ${reasonOf(error)}`));
  jobs.on('error', (error) => {
    const isOutage = connection.redis.status !== 'ready' || 'syscall' in error;
    if (!isOutage) log(`BullMQ reports: ${reasonOf(error)}`);
  });
  await connection.startUp(
    Promise.all([jobs.waitUntilReady(), answerCallers(worker, runs, options.threads)]),
  );
  const { address, traits } = connection;
  log(
    `Ready: worker ${worker.name} serves the queue "${options.queue}" of Redis at ${address}. Threads: ${options.threads}. Version: ${traits.version}.`,
  );

  return async () => {
    const closing = jobs.close().then(() => true);
    // Without Redis no chunk can be handed in, and BullMQ would wait for it without end.
    const isCutOff = () =>
      delay(STOP_CHECK_MS).then(async () => !(await connection.answers(ANSWER_MS)));
    while (!(await Promise.race([closing, isCutOff()])));
    await runs.close();
    connection.close();
  };
}

function logOutages({ connection, log }: WorkerContext): void {
  const { redis, address } = connection;
  redis.once('reconnecting', function onLoss() {
    log(`Lost Redis at ${address}, and will keep trying.`);
    redis.once('ready', () => {
      log(`Redis at ${address} is back.`);
      redis.once('reconnecting', onLoss);
    });
  });
}

/** Answers roll calls, also those that it cannot verify, so that their caller can say what is wrong. */
function answerCallers(worker: WorkerContext, runs: HostedRuns, threads: number): Promise<void> {
  const { connection, name, log } = worker;
  const strangers = new Lru<string, true>(1000);
  const answer = (caller: string, notice: object): void =>
    void connection.publish(Topic.caller(caller), notice).catch(() => {});
  return connection.listen<ToWorkers>(
    Topic.workers,
    (notice) => {
      if (notice.kind === 'leaving') return void runs.release(notice.caller);
      const { caller, round } = notice;
      const presence: Presence = {
        kind: 'present',
        round,
        name,
        threads,
        traits: connection.traits,
      };
      answer(caller, presence);
    },
    (text) => {
      const caller = /"caller":"([\da-f-]{36})"/.exec(text)?.[1];
      if (caller === undefined) return;
      if (!strangers.get(caller))
        log(`Caller ${shortId(caller)} has another secret, so none of its work runs here.`);
      strangers.set(caller, true);
      answer(caller, {});
    },
  );
}
