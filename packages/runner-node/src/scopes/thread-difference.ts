import { isNative, isObject, ownValue, sourceOf, type UsedMembers } from '@pariter/transfer';

/** The own members of `process` that mean the same on a worker, or that describe whichever thread asks. */
const ON_EVERY_THREAD = new Set(
  (
    'allowedNodeEnvironmentFlags arch argv argv0 availableMemory binding config constrainedMemory ' +
    'cpuUsage cwd debugPort dlopen emitWarning env execArgv execPath exit exitCode features ' +
    'finalization getActiveResourcesInfo getBuiltinModule getegid geteuid getgid getgroups getuid ' +
    'hrtime kill memoryUsage moduleLoadList nextTick permission pid platform ppid release report ' +
    'resourceUsage sourceMapsEnabled stderr stdout threadCpuUsage title umask uptime version versions'
  ).split(' '),
);

/** Why a callback that uses these `members` of a value would find it different on a worker. */
export function threadDifference(value: object, members: UsedMembers): string | undefined {
  for (const [key, { isAssigned }] of value === process ? members : []) {
    const isCallers = key === 'emit' || (Object.hasOwn(process, key) && !ON_EVERY_THREAD.has(key));
    if (!isCallers && !isAssigned) continue;
    const use = isAssigned ? 'assigns to' : 'uses';
    return `it ${use} process.${key}, which belongs to the calling thread. Do that outside the callback.`;
  }
  if (typeof value !== 'object' || !hasStore(value)) return undefined;
  return 'it uses an AsyncLocalStorage, whose store no worker has. Read the store into a constant first.';
}

/** Why the program might not hear of what a callback tells these `members` of a value on a worker. */
export function unheardOnWorkers(value: object, members: UsedMembers): string | undefined {
  const what = listenerOf(value, [...members.keys()]);
  return what && `it uses ${what}. Wrap that call in onCaller(), or return the values.`;
}

function listenerOf(value: object, keys: readonly string[]): string | undefined {
  if (value === console) {
    const isReplaced = (method: unknown): boolean =>
      isObject(method) && !isNative(sourceOf(method));
    const key = keys.find((each) => each !== 'Console' && isReplaced(ownValue(value, each)));
    return key && `console.${key}, which has been replaced on the calling thread alone`;
  }
  if (value === performance) {
    const key = keys.find((each) => /^(mark|measure|timerify|getEntries\w*)$/.test(each));
    return key && `performance.${key}, and each thread has a timeline of its own`;
  }
  const channels = process.getBuiltinModule('node:diagnostics_channel');
  const isChannel =
    [channels, channels.channel, channels.tracingChannel].includes(value as never) ||
    (!isProxy(value) && value instanceof channels.Channel);
  return isChannel ? 'a diagnostics channel, whose subscribers no worker has' : undefined;
}

const isProxy = (value: object): boolean =>
  process.getBuiltinModule('node:util').types.isProxy(value);

function hasStore(object: object): boolean {
  if (isProxy(object)) return false;
  const { AsyncLocalStorage } = process.getBuiltinModule('node:async_hooks');
  return object instanceof AsyncLocalStorage && object.getStore() !== undefined;
}
