// What only a paused thread shows. The pause is inside one synchronous call, and runs no user code.
import type { Debugger, Runtime } from 'node:inspector';
import { anyArgument, type AnyFunction, type CallSite } from '@pariter/transfer';
import { BOX, type Inspector, inspector } from './session.js';

/** A frame's place in its script, and its variables. Lines start at 0. */
export interface PausedFrame {
  readonly url: string;
  readonly line: number;
  readonly column: number;
  readonly scopes: readonly object[];
}

/** Evaluates `expression`, which must pause, and gives what `look` finds while it is paused. */
function whilePaused<T>(
  session: Inspector,
  pause: () => void,
  look: (frames: Debugger.CallFrame[]) => T,
  terminateOnResume: boolean,
): T | undefined {
  let found: T | undefined;
  const unlisten = session.listen<Debugger.PausedEventDataType>('Debugger.paused', (paused) => {
    try {
      found = look(paused.callFrames);
    } catch {
      // The thread must go on whatever happens.
    }
    session.post('Debugger.resume', { terminateOnResume });
  });
  session.during('Debugger', () => {
    session.post('Debugger.setSkipAllPauses', { skip: false });
    try {
      pause();
    } catch {
      // A call that is terminated answers with an error.
    }
    unlisten();
    session.post('Debugger.setSkipAllPauses', { skip: true });
  });
  return found;
}

const framesBySite = new WeakMap<CallSite, PausedFrame[]>();

/** The frames of a call. They can be read only while it `isInCall`, and are kept from then on. */
export function framesOf(site: CallSite, isInCall: boolean): PausedFrame[] {
  if (isInCall && !framesBySite.has(site)) framesBySite.set(site, readFrames());
  return framesBySite.get(site) ?? [];
}

/** The frames of the current stack that are in files, with all their variables. */
function readFrames(): PausedFrame[] {
  const session = inspector();
  if (!session) return [];
  const look = (frames: Debugger.CallFrame[]): PausedFrame[] => {
    const urls = new Map(session.scripts.map(({ scriptId, url }) => [scriptId, url]));
    return frames.flatMap(({ location, scopeChain }) => {
      const url = urls.get(location.scriptId) ?? '';
      if (url === '' || url.startsWith('node:')) return [];
      const scopes = session.fetchFromFrame(
        scopeChain.filter(({ type }) => type !== 'global').map(({ object }) => object),
      );
      return {
        url,
        line: location.lineNumber,
        column: location.columnNumber ?? 0,
        scopes: scopes as object[],
      };
    });
  };
  const pause = () => void session.post('Runtime.evaluate', { expression: 'debugger' });
  return whilePaused(session, pause, look, false) ?? [];
}

/**
 * Stops a call of `fn` before its first expression, and gives what `look` finds there. The arguments
 * suit any pattern, since parameters are destructured before the stop.
 */
function atEntryOf<T>(
  fn: object,
  look: (session: Inspector, frame: Debugger.CallFrame) => T,
): T | undefined {
  const session = inspector();
  // A capture can reach the library's own classes, and the stop would end the call that makes it.
  if (!session || Reflect.get(session, (fn as AnyFunction).name) === fn) return undefined;
  const pause = (): void => {
    const objectId = session.idOf(fn);
    const breakpoint = session.post<object>('Debugger.setBreakpointOnFunctionCall', { objectId });
    session.box.args = Array.from({ length: 8 }, anyArgument);
    // Of the inspector's ways to call, only an evaluation keeps a termination from going further.
    try {
      session.evaluate(`(0, ${BOX}.fn)(...${BOX}.args)`);
    } finally {
      session.post('Debugger.removeBreakpoint', breakpoint);
    }
  };
  return whilePaused(session, pause, ([frame]) => look(session, frame!), true);
}

/** The `this` of an arrow function. Undefined if it cannot be read. */
export function receiverOf(arrow: AnyFunction): { value: unknown } | undefined {
  // The frame of an async function does not show it yet.
  const found = evaluateIn(arrow, '[this]') as [unknown] | undefined;
  return found && { value: found[0] };
}

/** The value of an expression inside `fn`, where it can name the `#private` members of its class. */
export function evaluateIn(fn: object, expression: string): unknown {
  return atEntryOf(fn, (session, { callFrameId }) => {
    const { result, exceptionDetails } = session.post<Runtime.EvaluateReturnType>(
      'Debugger.evaluateOnCallFrame',
      { callFrameId, expression },
    );
    return exceptionDetails ? undefined : session.fetchFromFrame([result])[0];
  });
}

/** Assigns to variables in a scope of `fn`, which is counted from the outermost. Constants too, but no imports. */
export function setVariables(
  fn: object,
  depth: number,
  values: ReadonlyMap<string, unknown>,
): void {
  atEntryOf(fn, (session, { callFrameId, scopeChain }) => {
    const outermost = scopeChain.findLastIndex(
      ({ type }) => type !== 'global' && type !== 'script',
    );
    for (const [variableName, value] of values) {
      const { objectId, value: primitive, unserializableValue } = session.describe(value);
      const newValue = { objectId, value: primitive as unknown, unserializableValue };
      const scopeNumber = outermost - depth;
      try {
        session.post('Debugger.setVariableValue', {
          callFrameId,
          scopeNumber,
          variableName,
          newValue,
        });
      } catch {
        // An import cannot be assigned to.
      }
    }
  });
}
