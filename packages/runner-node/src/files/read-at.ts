import { cannotRead } from './errors.js';

/** An open regular file, as any thread can find it. */
export interface OpenFile {
  readonly descriptor: number;
  readonly absolutePath: string;
  /** The device and inode, which tell this file from one that took its descriptor or its path. */
  readonly identity: string;
}

/** What tells the file behind a descriptor from any other. */
export function identityOf(descriptor: number): string {
  const { dev, ino } = process.getBuiltinModule('node:fs').fstatSync(descriptor);
  return `${dev}:${ino}`;
}

/** Fills `target` with the file's bytes from `position` on. */
export function readAt(file: OpenFile, target: Uint8Array, position: number): void {
  // Threads share descriptors, so a file that is renamed or deleted during a run is still read.
  try {
    if (tryRead(file, file.descriptor, target, position)) return;
  } catch {
    // The descriptor means nothing in another process, or once the run has closed it.
  }
  const fs = process.getBuiltinModule('node:fs');
  const descriptor = fs.openSync(
    file.absolutePath,
    fs.constants.O_RDONLY | fs.constants.O_NONBLOCK,
  );
  try {
    if (tryRead(file, descriptor, target, position)) return;
  } finally {
    fs.closeSync(descriptor);
  }
  throw cannotRead(
    file.absolutePath,
    'it was cut short or replaced during the run. Run again, on a copy if it keeps changing.',
  );
}

function tryRead(
  file: OpenFile,
  descriptor: number,
  target: Uint8Array,
  position: number,
): boolean {
  const { readSync } = process.getBuiltinModule('node:fs');
  for (let filled = 0; filled < target.length;) {
    const count = readSync(descriptor, target, filled, target.length - filled, position + filled);
    if (count === 0) return false;
    filled += count;
  }
  // Checked last: the run may end, and its descriptor go to another file, at any moment before.
  return identityOf(descriptor) === file.identity;
}
