// Coverage tools and heap profilers use the inspector too, and lose their data when a session ends.
import type { HeapProfiler, Session } from 'node:inspector';
import type { Inspector } from './session.js';

let keeper: Session | undefined;

/** Call before a session enables the debugger. V8 drops block coverage when the last one disables it. */
export function protectCoverage(): void {
  if (keeper || !countsBlocks()) return;
  keeper = new (process.getBuiltinModule('node:inspector').Session)();
  keeper.connect();
  keeper.post('Debugger.enable');
  keeper.post('Debugger.setSkipAllPauses', { skip: true });
}

const BRANCHES = 'if(1){}'.repeat(64);

/** No call tells whether coverage is on, but only then does an empty branch compile to any code. */
function countsBlocks(): boolean {
  const { Script } = process.getBuiltinModule('node:vm');
  const sizeOf = (body: string): number =>
    new Script(`(function(){${body}})()`).createCachedData().length;
  return sizeOf(BRANCHES) > sizeOf(' '.repeat(BRANCHES.length)) + 64;
}

/** Whether a heap snapshot has numbered the objects. Any session that ends resets those numbers. */
export function hasHeapIds(session: Inspector): boolean {
  try {
    const { objectId } = session.evaluate('globalThis');
    const { heapSnapshotObjectId } = session.post<HeapProfiler.GetHeapObjectIdReturnType>(
      'HeapProfiler.getHeapObjectId',
      { objectId },
    );
    return heapSnapshotObjectId !== '0';
  } catch {
    return false;
  }
}
