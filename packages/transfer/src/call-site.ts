import { sourceOf } from './reflect.js';

/** One frame of a stack. */
export interface StackFrame {
  /** The script's URL or path. */
  readonly file: string;
  /** From 1. */
  readonly line: number;
  readonly column: number;
  /** True if it waits at an `await` for the frames inside it. */
  readonly isAsync: boolean;
}

/** The stack at a terminal's call, innermost first. It is empty if the engine does not tell. */
export interface CallSite {
  readonly frames: readonly StackFrame[];
  /** Whether the stack was cut short. */
  readonly isPartial: boolean;
}

interface V8Frame {
  getFileName(): string | undefined | null;
  getLineNumber(): number | null;
  getColumnNumber(): number | null;
  isAsync(): boolean;
}

const MOST_FRAMES = 100;
const keepFrames = (_error: unknown, frames: unknown): unknown => frames;

/** The current stack. Its frames are described only when they are asked for. */
export function currentCallSite(mostFrames = MOST_FRAMES): CallSite {
  const hooks = Error as { prepareStackTrace?: unknown; stackTraceLimit?: number };
  const { prepareStackTrace, stackTraceLimit } = hooks;
  let stack: unknown;
  // `Reflect.set` does not throw where the intrinsics are frozen.
  if (Reflect.set(hooks, 'prepareStackTrace', keepFrames)) {
    hooks.stackTraceLimit = mostFrames;
    stack = new Error().stack;
    Object.assign(hooks, { prepareStackTrace, stackTraceLimit });
  }
  const raw = Array.isArray(stack) ? (stack as V8Frame[]) : [];
  let frames: StackFrame[] | undefined;
  return {
    isPartial: raw.length === 0 || raw.length === mostFrames,
    get frames() {
      return (frames ??= raw.map((frame) => ({
        file: frame.getFileName() ?? '',
        line: frame.getLineNumber() ?? 0,
        column: frame.getColumnNumber() ?? 0,
        isAsync: frame.isAsync(),
      })));
    },
  };
}

const handovers = new WeakMap<object, CallSite>();
/** Enough for those of pariter, and the one that called it. */
const HANDOVER_FRAMES = 8;

/**
 * Notes where `fn` is being handed to pariter, if it may import. Its specifiers are relative to its
 * file, which only a debugger could tell later.
 */
export function noteHandover(fn: object): void {
  if (!handovers.has(fn) && sourceOf(fn).includes('import'))
    handovers.set(fn, currentCallSite(HANDOVER_FRAMES));
}

/** The stack that {@link noteHandover} noted. The function may have been written elsewhere. */
export const handoverOf = (fn: object): CallSite | undefined => handovers.get(fn);

/** The frame of the application's call. Undefined if it cannot be told. */
export function callerOf({ frames }: CallSite): StackFrame | undefined {
  const own = frames[0]?.file;
  return frames.find(({ file }) => file !== own && /[\\/]/.test(file) && !/^node:/.test(file));
}

/** The place of that call, as `file:line:column`. */
export function placeOf(site: CallSite): string | undefined {
  const frame = callerOf(site);
  return frame && `${frame.file}:${frame.line}:${frame.column}`;
}
