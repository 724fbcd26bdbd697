import type { Debugger, Runtime } from 'node:inspector';
import type { Location, ScriptPosition } from '@pariter/transfer';
import { type Inspector, inspector } from './session.js';

/** A file that the thread has loaded. */
export interface Script {
  readonly url: string;
  readonly isModule: boolean;
}

/** By script id. Evaluated code has ids without end, so the map is emptied now and then. */
const urls = new Map<string, string>();
const MOST_URLS = 50_000;

/**
 * Notes the files of the functions on the stack, if `script` is new. That is often enough to spare
 * the debugger, which takes much longer because it reads every script there is.
 */
export function peekAtStack(session: Inspector, script: string): void {
  if (urls.has(script) || peeked.has(script)) return;
  if (peeked.size > MOST_URLS) peeked.clear();
  peeked.add(script);
  session.during('Runtime', 'executionContextCreated', () => {
    const thrown = session.post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
      expression: 'throw 0',
      silent: true,
    });
    for (const { scriptId, url } of thrown.exceptionDetails?.stackTrace?.callFrames ?? []) {
      if (url !== '') urls.set(scriptId, url);
    }
  });
}

const peeked = new Set<string>();

/** The thread's scripts, in the order they were loaded. */
export function listScripts(): Script[] {
  const parsed =
    inspector()?.during<Debugger.ScriptParsedEventDataType>('Debugger', 'scriptParsed') ?? [];
  if (urls.size > MOST_URLS) urls.clear();
  for (const { scriptId, url } of parsed) urls.set(scriptId, url);
  return parsed
    .sort((a, b) => Number(a.scriptId) - Number(b.scriptId))
    .map(({ url, isModule }) => ({ url, isModule: isModule === true }));
}

const locations = new WeakMap<ScriptPosition, Location | undefined>();

export function locate(position: ScriptPosition): Location | undefined {
  if (!locations.has(position)) locations.set(position, findLocation(position));
  return locations.get(position);
}

function findLocation({ script, line, column }: ScriptPosition): Location | undefined {
  if (!urls.has(script)) listScripts();
  const url = urls.get(script);
  if (!url) return void urls.set(script, '');
  const file = toPath(url) ?? url;
  // Present under `--enable-source-maps`, and under loaders that compile TypeScript.
  const { findSourceMap } = process.getBuiltinModule('node:module');
  const origin = (findSourceMap(url) ?? findSourceMap(file))?.findEntry(line, column);
  if (!origin || !('originalSource' in origin)) return { url, file, line, column };
  const { originalSource, originalLine, originalColumn } = origin;
  return {
    url,
    file: toPath(originalSource) ?? originalSource,
    line: originalLine,
    column: originalColumn,
  };
}

export function textBefore({ script, line, column }: ScriptPosition): string | undefined {
  let source: string | undefined;
  const session = inspector();
  session?.during('Debugger', 'scriptParsed', () => {
    const params = { scriptId: script };
    source = session.post<Debugger.GetScriptSourceReturnType>(
      'Debugger.getScriptSource',
      params,
    ).scriptSource;
  });
  const lines = source?.split('\n', line + 1);
  return lines && [...lines.slice(0, line), lines[line]?.slice(0, column)].join('\n');
}

/** The path of a script that is a file. */
export function toPath(url: string): string | undefined {
  if (url.startsWith('file:')) return process.getBuiltinModule('node:url').fileURLToPath(url);
  return process.getBuiltinModule('node:path').isAbsolute(url) ? url : undefined;
}
