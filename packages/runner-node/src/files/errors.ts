import { InputError } from '@pariter/core';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path and the working directory.',
  ENOTDIR: 'a part of the path is not a folder. Check the path.',
  EACCES: 'permission is denied. Check who may read it.',
  EISDIR: 'it is a folder. Pass the path of a file in it.',
};

/** The error for a file that cannot be read. `reason` gives the cause and the fix. */
export function cannotRead(path: string, reason: string, options?: ErrorOptions): InputError {
  return new InputError(`Cannot read ${path}: ${reason}`, options);
}

/** The error for a path that names a folder. */
export function isFolder(path: string): InputError {
  return cannotRead(path, CAUSES.EISDIR!);
}

/** Turns what the system or zlib threw into an `InputError`. */
export function asInputError(path: string, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const reason = code.startsWith('Z_')
    ? `its gzip data is corrupt or cut short (${message}). Get a whole copy of the file.`
    : (CAUSES[code] ?? message);
  return cannotRead(path, reason, { cause });
}
