import { Scheduler, type ThreadPort } from '@pariter/core';
import { expose } from 'comlink';
import { ComlinkEndpoint } from '../comlink-endpoint.js';
import type { WorkerControl, PoolToWorker } from '../protocol.js';
import type { ServeOptions } from './services.js';
import { HostedJob } from './hosted-job.js';
import { HostedSetUp } from './hosted-set-up.js';
import { PoolChannel } from './pool-channel.js';
import { setIsWorker } from './is-worker.js';
import { HostedTaskQueue } from './hosted-task-queue.js';

/** Makes this thread a worker of the pool at the other end of `port`. */
export function serve(port: ThreadPort, options: ServeOptions): void {
  setIsWorker();
  let receive = (hello: PoolToWorker): void => {
    if (hello.kind === 'hello')
      receive = start(new PoolChannel(port, hello.statusWords), hello.index, options);
  };
  port.listen((message) => receive(message as PoolToWorker));
}

function start(
  channel: PoolChannel,
  index: number,
  options: ServeOptions,
): (message: PoolToWorker) => void {
  const scheduler = new Scheduler(options.defer);
  const setUp = new HostedSetUp(options.revive, channel);
  const services = { ...options, channel, index, scheduler, setUp };
  const tasks = new HostedTaskQueue(services);
  const jobs = new Map<number, HostedJob>();
  const comlink = new ComlinkEndpoint((message, transfer) => channel.post(message, transfer));
  const control: WorkerControl = {
    open: (id, spec) =>
      new Promise((resolve) => jobs.set(id, new HostedJob(id, spec, services, resolve))),
    setUp: (packed) => setUp.run(packed),
    ping() {},
  };
  expose(control, comlink.endpoint);
  channel.post({ kind: 'ready' });

  return (message) => {
    switch (message.kind) {
      case 'data':
        return jobs.get(message.id)?.receive(message.body);
      case 'offer':
        return tasks.add(message.tasks, jobs.size === 0);
      case 'control':
        return comlink.deliver(message);
      case 'close':
        if (!jobs.has(message.id)) return tasks.cancel(message.id);
        jobs.get(message.id)?.close();
        return void jobs.delete(message.id);
      case 'resume':
        return channel.resume();
    }
  };
}
