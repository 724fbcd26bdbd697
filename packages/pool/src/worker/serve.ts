import { Scheduler, type ThreadPort } from '@pariter/core';
import { expose, wrap, type Remote } from 'comlink';
import { ComlinkEndpoint } from '../comlink-endpoint.js';
import type { CallerControl, WorkerControl, PoolToWorker } from '../protocol.js';
import { tearDownThread, teardowns } from '../resources/per-thread.js';
import type { ServeOptions } from './services.js';
import { HostedJob } from './hosted-job.js';
import { HostedSetUp } from './hosted-set-up.js';
import { PoolChannel } from './pool-channel.js';
import { setIsWorker } from './is-worker.js';
import { HostedStandIns } from './hosted-stand-ins.js';
import { RecycleCheck } from './recycle-check.js';
import { HostedTaskQueue } from './hosted-task-queue.js';

/** Makes this thread a worker of the pool at the other end of `port`. */
export function serve(port: ThreadPort, options: ServeOptions): void {
  setIsWorker();
  let receive = (hello: PoolToWorker): void => {
    if (hello.kind === 'hello')
      receive = start(new PoolChannel(port, hello.statusWords), hello, options);
  };
  port.listen((message) => receive(message as PoolToWorker));
}

function start(
  channel: PoolChannel,
  { index, recycleAfter }: Extract<PoolToWorker, { kind: 'hello' }>,
  options: ServeOptions,
): (message: PoolToWorker) => void {
  const scheduler = new Scheduler(options.defer);
  const setUp = new HostedSetUp(options.revive, channel);
  const recycling = new RecycleCheck(recycleAfter, channel, options.usedHeapBytes);
  const post = channel.post.bind(channel);
  const [comlink, calls] = [
    new ComlinkEndpoint('control', post),
    new ComlinkEndpoint('call', post),
  ];
  let remote: Remote<CallerControl>['call'] | undefined;
  const remoteCall = () => (remote ??= wrap<CallerControl>(calls.endpoint).call);
  const services = { ...options, channel, index, scheduler, setUp, recycling, remoteCall };
  const tasks = new HostedTaskQueue(services);
  const jobs = new Map<number, HostedJob>();
  const control: WorkerControl = {
    open: (id, spec) =>
      new Promise((resolve) => jobs.set(id, new HostedJob(id, spec, services, resolve))),
    setUp: (id, packed) => setUp.run(packed, new HostedStandIns(id, services).make),
    tearDown: () =>
      tearDownThread().then(
        () => undefined,
        (error) => ({ thrown: options.revive.encodeThrown(error).data }),
      ),
    ping() {},
  };
  expose(control, comlink.endpoint);
  teardowns().listeners.push(() => channel.post({ kind: 'teardown due' }));
  channel.post({ kind: 'ready' });

  return (message) => {
    switch (message.kind) {
      case 'data':
        return jobs.get(message.id)?.receive(message.body);
      case 'offer':
        return tasks.add(message.tasks, jobs.size === 0);
      case 'control':
        return comlink.deliver(message);
      case 'call':
        return calls.deliver(message);
      case 'close':
        if (!jobs.has(message.id)) return tasks.cancel(message.id);
        jobs.get(message.id)?.close();
        return void jobs.delete(message.id);
      case 'resume':
        return channel.resume();
    }
  };
}
