// Taken from the module, and at once, so that a test's fake timers do not stop the pool.
const { setImmediate, setTimeout, clearTimeout } = process.getBuiltinModule('node:timers');

/** Calls `turn` in a later turn of the event loop. */
export function defer(turn: () => void): void {
  setImmediate(turn);
}

/** Calls `action` after `ms`, without keeping the process alive. Gives a way to cancel that. */
export function after(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms).unref();
  return () => clearTimeout(timer);
}

/** As `after`, but the process waits for it. */
export function delay(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  return () => clearTimeout(timer);
}

const exitActions = new Set<() => void>();

function runExitActions(): void {
  const actions = [...exitActions];
  exitActions.clear();
  for (const action of actions) action();
}

/** Calls `action` once the process has nothing left to do. Gives a way to cancel that. */
export function beforeExit(action: () => void): () => void {
  // All share one listener, since Node warns of a leak at the eleventh.
  if (exitActions.size === 0) process.once('beforeExit', runExitActions);
  exitActions.add(action);
  return () => {
    if (exitActions.delete(action) && exitActions.size === 0)
      process.off('beforeExit', runExitActions);
  };
}

/** Whether the thread waits for nothing but other threads, its own next turn and its output. */
export const isQuiet = (): boolean =>
  process
    .getActiveResourcesInfo()
    .every((name) => /^(MessagePort|Immediate|TTYWrap|PipeWrap|CloseReq)$/.test(name));
