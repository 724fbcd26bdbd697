import type { Debugger, Runtime } from 'node:inspector';
import type { Location, ScriptPosition } from '@pariter/transfer';
import { packageOf, toPath } from './files.js';
import { moduleOf } from './handover.js';
import { watchFiles } from './loaded-files.js';
import { findNearby } from './nearby-files.js';
import { type Inspector, inspector } from './session.js';

/** A file that the thread has loaded. */
export interface LoadedScript {
  readonly id: string;
  readonly url: string;
  readonly isModule: boolean;
  /** Of its text. */
  readonly length: number;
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
  session.during('Runtime', () => {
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

/** The texts of the application's own scripts, by id. */
const texts = new Map<string, string>();
let latest: { scripts: LoadedScript[]; lastId: number; isOfThisTick: boolean } | undefined;

/** The thread's scripts, in the order they were loaded. It reads the texts of those that `isOwn` accepts. */
export function listScripts(isOwn = (url: string) => !packageOf(url)): LoadedScript[] {
  const session = inspector();
  const scripts: LoadedScript[] = [];
  if (urls.size > MOST_URLS) urls.clear();
  session?.during('Debugger', () => {
    for (const parsed of [...session.scripts]) {
      const { scriptId: id, url, isModule = false, length = 0, embedderName = '' } = parsed;
      urls.set(id, url);
      // A rebuilt function bears the name of its file, for stack traces, but is not that file.
      if (parsed.hasSourceURL && !toPath(embedderName)) continue;
      scripts.push({ id, url, isModule, length });
      if (!texts.has(id) && toPath(url) && isOwn(url)) texts.set(id, sourceOf(session, id));
    }
  });
  scripts.sort((a, b) => Number(a.id) - Number(b.id));
  const list = { scripts, lastId: newScriptId(), isOfThisTick: true };
  latest = list;
  void Promise.resolve().then(() => (list.isOfThisTick = false));
  return scripts;
}

/** The same list, which is made again only if some script has been compiled since. */
export function currentScripts(): LoadedScript[] {
  // Within a tick only `require` loads anything, and its cache lists that.
  if (latest?.isOfThisTick) return latest.scripts;
  const id = latest && newScriptId();
  if (!latest || id !== ++latest.lastId) return listScripts();
  return latest.scripts;
}

/** The list as it was last made. */
export const listedScripts = (): readonly LoadedScript[] => latest?.scripts ?? [];

let probes = 0;

/** Compiles a script, and gives its id. The engine numbers them in a row. */
function newScriptId(): number {
  const session = inspector();
  const probe = process.getBuiltinModule('node:vm').runInThisContext(`() => ${probes++}`) as object;
  const { internalProperties } = session?.properties(probe) ?? {};
  const place = internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value;
  return Number((place?.value as Runtime.CallFrame | undefined)?.scriptId);
}

/** The text of a script that has been listed, if it is one of the application's. */
export const textOfScript = (id: string): string | undefined => texts.get(id);

/** Set once a script has turned out to be evaluated code, of which a program may make more for each run. */
let evaluated: { readonly afterId: number; readonly hasNoNewFile: () => boolean } | undefined;

/** Empty for evaluated code. */
export function urlOfScript(id: string): string | undefined {
  if (urls.has(id)) return urls.get(id);
  if (evaluated && Number(id) > evaluated.afterId && evaluated.hasNoNewFile()) return '';
  const scripts = listScripts();
  if (!urls.has(id)) urls.set(id, '');
  if (urls.get(id) === '')
    evaluated = { afterId: latest!.lastId, hasNoNewFile: watchFiles(scripts) };
  return urls.get(id);
}

export function sourceOf(session: Inspector, scriptId: string): string {
  try {
    return session.post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', {
      scriptId,
    }).scriptSource;
  } catch {
    // It has been collected since it was listed.
    return '';
  }
}

const locations = new WeakMap<ScriptPosition, Location | undefined>();

export function locate(position: ScriptPosition, beforeSearch?: () => void): Location | undefined {
  if (!locations.has(position)) locations.set(position, findLocation(position, beforeSearch));
  return locations.get(position);
}

/** The texts of functions whose scripts have no known file yet. */
const unplaced = new WeakMap<ScriptPosition, string>();
/** The files that `findNearby` gave, by script id. */
const likelyUrls = new Map<string, string | undefined>();

/** Lets `locate` know a function by the call that it stands in, or by a text that would do the same in any file. */
export function noteSource(position: ScriptPosition, fn: object): void {
  if (urls.has(position.script)) return;
  const url = moduleOf(fn);
  if (url) urls.set(position.script, url);
  if (url || latest) return;
  const source = Function.prototype.toString.call(fn);
  if (!/import|require/.test(source)) unplaced.set(position, source);
}

function likelyUrlOf(position: ScriptPosition): string | undefined {
  const { script } = position;
  const source = unplaced.get(position);
  if (source === undefined || urls.has(script)) return undefined;
  if (!likelyUrls.has(script)) likelyUrls.set(script, findNearby(source, position, urls.values()));
  return likelyUrls.get(script);
}

function findLocation(position: ScriptPosition, beforeSearch?: () => void): Location | undefined {
  const { script, line, column } = position;
  const likely = likelyUrlOf(position);
  // Only the debugger's first use is slow.
  if (!likely && !latest && !urls.has(script)) beforeSearch?.();
  const url = likely ?? urlOfScript(script);
  if (!url) return undefined;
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
  let source = texts.get(script);
  const session = source === undefined ? inspector() : undefined;
  session?.during('Debugger', () => (source = sourceOf(session, script)));
  const lines = source?.split('\n', line + 1);
  return lines && [...lines.slice(0, line), lines[line]?.slice(0, column)].join('\n');
}
