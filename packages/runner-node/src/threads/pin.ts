import { readText } from '../scopes/files.js';

const CODE = 'PARITER_PIN_THREADS';
const CANNOT = 'pinThreads has no effect, and the worker runs unpinned: ';
let warned = false;

/** The numbers in a list such as `0-3,8`. */
export function parseCpuList(list: string): number[] {
  return [...list.matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, at) => Number(first) + at),
  );
}

/** The statements with which the worker at `index` pins itself to one of the process's CPUs. */
export function pinning(index: number): string {
  // The minifier of webpack 5.114 makes invalid code of `parseCpuList(allowed ?? '')`.
  const [, allowed = ''] =
    /^Cpus_allowed_list:(.*)$/m.exec(readText('/proc/self/status') ?? '') ?? [];
  const cpus = parseCpuList(allowed);
  if (cpus.length === 0) {
    if (!warned)
      process.emitWarning(`${CANNOT}it needs Linux and a readable /proc.`, { code: CODE });
    warned = true;
    return '';
  }
  // libuv starts its threads on first use, and they would be pinned like the thread that used them.
  process.getBuiltinModule('node:fs').access('/', () => {});
  // Only the thread itself can learn its id.
  return `try {
    const thread = process.getBuiltinModule('node:fs').readlinkSync('/proc/thread-self').split('/').pop();
    process.getBuiltinModule('node:child_process')
      .execFileSync('taskset', ['-p', '-c', '${cpus[index % cpus.length]}', thread], { stdio: 'pipe' });
  } catch (error) {
    process.emitWarning('${CANNOT}it needs taskset, from util-linux (' + error.message + ').', { code: '${CODE}' });
  }`;
}
