import { readText } from '../scopes/files.js';

export type ReadText = typeof readText;

const ROOT = '/sys/fs/cgroup';

/** How many CPUs' worth of time the process's cgroups allow. `Infinity` if they set no limit. */
export function cpuQuota(read: ReadText): number {
  let least = Infinity;
  for (const line of read('/proc/self/cgroup')?.split('\n') ?? []) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (controllers === undefined || group === undefined) continue;
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    // Every ancestor's limit holds too, and a container sees its own group as the root.
    const names = group.split('/').filter(Boolean);
    for (let depth = names.length; depth >= 0; depth--) {
      const folder = ['', ...names.slice(0, depth)].join('/');
      const cpus = controllers === '' ? quotaV2(read, folder) : quotaV1(read, controllers, folder);
      // "No limit" is `max` in version 2 and -1 in version 1.
      if (cpus > 0) least = Math.min(least, cpus);
    }
  }
  return least;
}

function quotaV2(read: ReadText, folder: string): number {
  const [quota, period] = read(`${ROOT}${folder}/cpu.max`)?.split(' ') ?? [];
  return Number(quota) / Number(period);
}

function quotaV1(read: ReadText, controllers: string, folder: string): number {
  const value = (file: string) =>
    Number(read(`${ROOT}/${controllers}${folder}/${file}`) ?? read(`${ROOT}/cpu${folder}/${file}`));
  return value('cpu.cfs_quota_us') / value('cpu.cfs_period_us');
}

/** How many threads this process can keep busy. */
export function usableCpus(): number {
  const cpus = process.getBuiltinModule('node:os').availableParallelism();
  return process.platform === 'linux' ? Math.min(cpus, Math.ceil(cpuQuota(readText))) : cpus;
}
