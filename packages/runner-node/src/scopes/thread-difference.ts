import type { UsedMembers } from '@pariter/transfer';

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

function hasStore(object: object): boolean {
  if (process.getBuiltinModule('node:util').types.isProxy(object)) return false;
  const { AsyncLocalStorage } = process.getBuiltinModule('node:async_hooks');
  return object instanceof AsyncLocalStorage && object.getStore() !== undefined;
}
