// V8's compiled form of pariter's own programs, kept on disk for later processes. V8 runs such data
// unchecked, so a file counts only if it is this user's alone, undamaged, and of this very text.
import type { Stats } from 'node:fs';

/** Compiled code, and how far the process that compiled it had got. */
export interface CachedCode {
  readonly data: Uint8Array;
  /** A later stage has run, and so compiled, more of the program. */
  readonly stage: number;
}

/** Each release of pariter and of Node has files of its own. The oldest go. */
const MOST_FILES = 12;
const FILE_NAME = /^pariter-.*\.code(\.\w+)?$/;
/** The stage comes first. V8 copies data that does not start at a multiple of 8. */
const HEAD_BYTES = 8;

const fs = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');

/** Undefined where nothing is to be cached. */
function cacheFolder(): string | undefined {
  const { env, versions } = process;
  if (versions.bun || versions.deno || env.NODE_DISABLE_COMPILE_CACHE || env.NODE_V8_COVERAGE)
    return;
  if (env.PARITER_CACHE_DIR !== undefined) return env.PARITER_CACHE_DIR || undefined;
  // Windows has no owner to check, and its services share one temporary folder.
  if (!process.geteuid) return env.LOCALAPPDATA && join(env.LOCALAPPDATA, 'Temp', 'pariter');
  return join(process.getBuiltinModule('node:os').tmpdir(), `pariter-${process.geteuid()}`);
}

/** Whether code may be cached at all. */
export const isCaching = (): boolean => cacheFolder() !== undefined;

const fileName = (text: Buffer): string =>
  `pariter-${text.length}-${process.versions.v8}-${process.arch}.code`;

/** Whether nobody else can have written it. */
const isPrivate = ({ uid, mode }: Stats): boolean =>
  !process.geteuid || (uid === process.geteuid() && (mode & 0o022) === 0);

/** The code for a program's text, if a file that can be trusted has it. */
export function readCode(text: Buffer): CachedCode | undefined {
  const folder = cacheFolder();
  const file = folder === undefined ? undefined : readPrivateFile(join(folder, fileName(text)));
  const dataBytes = ((file?.length ?? 0) - HEAD_BYTES - text.length) / 2;
  if (!file || dataBytes <= 0 || !Number.isInteger(dataBytes)) return undefined;
  const data = file.subarray(HEAD_BYTES, HEAD_BYTES + dataBytes);
  // The code is stored twice, since loading a hash function takes longer than comparing.
  const isWhole = data.equals(file.subarray(HEAD_BYTES + dataBytes, -text.length));
  return isWhole && text.equals(file.subarray(-text.length))
    ? { data, stage: file[0]! }
    : undefined;
}

function readPrivateFile(path: string): Buffer | undefined {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  let descriptor;
  try {
    descriptor = fs.openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    // Of the open file, which nobody can swap for another between the check and the read.
    const stats = fs.fstatSync(descriptor);
    return stats.isFile() && isPrivate(stats) ? fs.readFileSync(descriptor) : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** Stores the code for a program's text, if that can be done safely. `make` is called only then. */
export function writeCode(text: Buffer, stage: number, make: () => Uint8Array): void {
  const folder = cacheFolder();
  if (folder === undefined) return;
  const path = join(folder, fileName(text));
  const draft = `${path}.${process.pid}_${process.hrtime.bigint()}`;
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = fs.lstatSync(folder);
    if (!stats.isDirectory() || !isPrivate(stats)) return;
    const data = make();
    const content = Buffer.concat([Buffer.alloc(HEAD_BYTES, stage), data, data, text]);
    try {
      fs.writeFileSync(draft, content, { flag: 'wx', mode: 0o600 });
      // Other processes see the old file or the new one, and never a part.
      fs.renameSync(draft, path);
    } catch {
      fs.unlinkSync(draft);
    }
    removeOldest(folder);
  } catch {
    // The next process compiles the program again.
  }
}

function removeOldest(folder: string): void {
  const files = fs
    .readdirSync(folder)
    .filter((name) => FILE_NAME.test(name))
    .map((name) => ({ path: join(folder, name), ms: fs.lstatSync(join(folder, name)).mtimeMs }));
  for (const { path } of files.sort((a, b) => b.ms - a.ms).slice(MOST_FILES)) fs.unlinkSync(path);
}
