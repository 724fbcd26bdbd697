import { Scheduler, type JobFactory, type ThreadPort } from '@pariter/core';
import type { Closures, Revive } from '@pariter/transfer';
import { expose } from 'comlink';
import { ControlLane } from '../endpoint.js';
import type { Control, ToWorker } from '../protocol.js';
import { HostedJob } from './hosted-job.js';
import { Line } from './line.js';
import { markAsWorker } from './mark.js';
import { TaskRunner } from './task-runner.js';

/** What a worker needs from its platform. */
export interface WorkerPlatform {
  readonly jobs: JobFactory;
  readonly revive: Revive;
  /** How closures leave this thread. Called only once a task of a scope spawns another. */
  closures(): Closures;
  /** Calls its argument in a later turn of the event loop, as `setImmediate` does. */
  defer(turn: () => void): void;
}

/** Makes this thread a worker of the pool at the other end of `port`. */
export function serve(port: ThreadPort, platform: WorkerPlatform): void {
  markAsWorker();
  let receive = (hello: ToWorker): void => {
    if (hello.kind === 'hello') receive = start(new Line(port, hello.board), hello.index, platform);
  };
  port.listen((message) => receive(message as ToWorker));
}

function start(line: Line, index: number, platform: WorkerPlatform): (message: ToWorker) => void {
  const scheduler = new Scheduler(platform.defer);
  const host = { ...platform, line, index, scheduler };
  const tasks = new TaskRunner(host);
  const jobs = new Map<number, HostedJob>();
  const lane = new ControlLane((message, transfer) => line.post(message, transfer));
  const control: Control = {
    open: (id, spec) => new Promise((gone) => jobs.set(id, new HostedJob(id, spec, host, gone))),
    ping() {},
  };
  expose(control, lane.endpoint);
  line.post({ kind: 'ready' });

  return (message) => {
    switch (message.kind) {
      case 'data':
        return jobs.get(message.id)?.receive(message.body);
      case 'offer':
        return tasks.take(message.tasks, jobs.size === 0);
      case 'control':
        return lane.deliver(message);
      case 'close':
        if (!jobs.has(message.id)) return tasks.cancel(message.id);
        jobs.get(message.id)?.close();
        return void jobs.delete(message.id);
      case 'resume':
        return line.resume();
    }
  };
}
