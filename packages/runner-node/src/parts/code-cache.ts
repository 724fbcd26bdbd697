// V8's compiled form of pariter's own parts, kept on disk for later processes. V8 runs such data
// unchecked, so a file counts only if it is this user's alone, undamaged, and of this very text.
import type { Stats } from 'node:fs';
import { readInto, scratchAt } from './scratch.js';

/** Compiled code, and how far the process that compiled it had got. */
export interface CachedCode {
  /** It holds until the next file is read. */
  readonly data: Uint8Array;
  /** A later stage has run, and so compiled, more of the part. */
  readonly stage: number;
}

/** Each release of pariter and of Node has files of its own. The oldest go. */
const MOST_FILES = 96;
const FILE_NAME = /^pariter-.*\.code(\.\w+)?$/;
const MOST_CODE_BYTES = 2 ** 24;
/** How much of a file is compared at a time. */
const WINDOW_BYTES = 2 ** 15;

const fs = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');

let found: { folder: string | undefined } | undefined;

/** Undefined where nothing is to be cached. */
const cacheFolder = (): string | undefined => (found ??= { folder: chooseFolder() }).folder;

function chooseFolder(): string | undefined {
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

const fileName = (name: string, text: string): string =>
  `pariter-${name}-${text.length}-${process.versions.v8}-${process.arch}.code`;

/** Whether nobody else can have written it. */
const isPrivate = ({ uid, mode }: Stats): boolean =>
  !process.geteuid || (uid === process.geteuid() && (mode & 0o022) === 0);

/** The code for a part's text, if a file that can be trusted has it. */
export function readCode(name: string, text: string): CachedCode | undefined {
  const folder = cacheFolder();
  if (folder === undefined) return undefined;
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  let descriptor;
  try {
    descriptor = fs.openSync(
      join(folder, fileName(name, text)),
      O_RDONLY | O_NOFOLLOW | O_NONBLOCK,
    );
    // Of the open file, which nobody can swap for another between the check and the read.
    const stats = fs.fstatSync(descriptor);
    return stats.isFile() && isPrivate(stats)
      ? readVerified(descriptor, stats.size, text)
      : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/**
 * A file holds the text, the code twice, and a byte for the stage. Comparing the two copies finds
 * damage in less time than Node takes to load a hash function.
 */
function readVerified(descriptor: number, size: number, text: string): CachedCode | undefined {
  const codeBytes = (size - text.length - 1) / 2;
  if (!Number.isInteger(codeBytes) || codeBytes <= 0 || codeBytes > MOST_CODE_BYTES) return;
  const wanted = scratchAt(0, text.length);
  wanted.write(text, 'latin1');
  if (!holdsAt(descriptor, 0, wanted)) return undefined;
  const stage = readInto(descriptor, size - 1, 1)[0]!;
  const data = readInto(descriptor, text.length, codeBytes);
  return holdsAt(descriptor, text.length + codeBytes, data) ? { data, stage } : undefined;
}

/** Whether the file has `bytes`, which start the scratch buffer, at `position`. */
function holdsAt(descriptor: number, position: number, bytes: Buffer): boolean {
  for (let at = 0; at < bytes.length; at += WINDOW_BYTES) {
    const part = bytes.subarray(at, at + WINDOW_BYTES);
    if (!part.equals(readInto(descriptor, position + at, part.length, bytes.length))) return false;
  }
  return true;
}

/** Stores the code for a part's text, if that can be done safely. `make` is called only then. */
export function writeCode(name: string, text: string, stage: number, make: () => Uint8Array): void {
  const folder = cacheFolder();
  if (folder === undefined) return;
  const path = join(folder, fileName(name, text));
  const draft = `${path}.${process.pid}_${process.hrtime.bigint()}`;
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = fs.lstatSync(folder);
    if (!stats.isDirectory() || !isPrivate(stats)) return;
    const data = make();
    const content = Buffer.concat([Buffer.from(text), data, data, Buffer.of(stage)]);
    try {
      fs.writeFileSync(draft, content, { flag: 'wx', mode: 0o600 });
      // Other processes see the old file or the new one, and never a part.
      fs.renameSync(draft, path);
    } catch {
      fs.unlinkSync(draft);
    }
    removeOldest(folder);
  } catch {
    // The next process compiles the part again.
  }
}

function removeOldest(folder: string): void {
  const files = fs
    .readdirSync(folder)
    .filter((name) => FILE_NAME.test(name))
    .map((name) => ({ path: join(folder, name), ms: fs.lstatSync(join(folder, name)).mtimeMs }));
  for (const { path } of files.sort((a, b) => b.ms - a.ms).slice(MOST_FILES)) fs.unlinkSync(path);
}
