import { randomUUID } from 'node:crypto';
import { dirname } from 'node:path';
import type { WorkerProvider } from '@pariter/core';
import { providers } from '@pariter/pool';
import { entryPath, packageOf } from '@pariter/runner-node';
import { Connection } from '../connection.js';
import { checkClusterOptions } from '../options.js';
import type { ClusterPlatform } from '../platform.js';
import { projectAround } from '../project/project.js';
import type { Cluster } from '../types.js';
import type { CallerContext } from './context.js';
import { Jobs } from './jobs.js';
import { Roster } from './roster.js';
import { Supervisor } from './supervisor.js';

/** Connects to Redis. It does not wait for workers, which may join at any time. */
export async function connect(platform: ClusterPlatform, options: unknown): Promise<Cluster> {
  const { timeoutMs, ...membership } = checkClusterOptions(options);
  const project = projectAround(applicationFolder(), {
    sender: 'A worker',
    receiver: 'the caller',
  });
  const connection = new Connection(platform, membership);
  await connection.open();
  const caller: CallerContext = {
    id: randomUUID(),
    connection,
    jobs: new Jobs(platform, connection),
    roster: new Roster(connection.traits),
    project,
    setUps: () => platform.registry.services.setUps.done.map(({ setUp }) => setUp),
  };
  const supervisor = new Supervisor(caller, membership.queue, timeoutMs);
  try {
    await connection.startUp(Promise.all([caller.jobs.open(), supervisor.start()]));
  } catch (error) {
    await supervisor.stop();
    throw error;
  }
  connection.unref();
  return clusterOf(platform, caller, supervisor);
}

/** A test runner or a process manager is the entry, and no part of the application. */
function applicationFolder(): string {
  const entry = entryPath();
  return entry && !packageOf(entry) ? dirname(entry) : process.cwd();
}

function clusterOf(
  { registry }: ClusterPlatform,
  { roster, connection }: CallerContext,
  supervisor: Supervisor,
): Cluster {
  // A pool without threads admits the runs, and knows when they are over.
  const { taskTable, provider: local } = registry.createCore({ name: 'cluster' }, 0);
  const provider: WorkerProvider = {
    get threadCount() {
      return Math.max(roster.threads, 1);
    },
    parallelism: 1,
    sharedMemory: false,
    isOnWorker: false,
    startedCount: 1,
    admit: (onTerminate) => local.admit(onTerminate, false),
    openQueue: (fail) => supervisor.openRun(fail),
  };
  let closing: Promise<void> | undefined;
  const shutdown = (): Promise<void> => {
    taskTable.close();
    return (closing ??= taskTable
      .whenEmpty()
      .then(() => supervisor.stop())
      .then(() => connection.close()));
  };
  const cluster: Cluster = {
    get threadCount() {
      return roster.threads;
    },
    shutdown,
    terminate() {
      taskTable.abortAll();
      return shutdown();
    },
    [Symbol.asyncDispose]: shutdown,
  };
  providers.set(cluster, provider);
  return cluster;
}
