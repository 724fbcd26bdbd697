// V8 counts a rebuilt function as a script of its own. It stands at its original's line and column.
import { toPath } from '../scopes/files.js';
import { inspector } from '../scopes/session.js';
import { sourceOf } from '../scopes/scripts.js';

/** One script in a coverage file. */
export interface ScriptCounts {
  scriptId: string;
  url: string;
  functions: {
    functionName: string;
    isBlockCoverage: boolean;
    ranges: { startOffset: number; endOffset: number; count: number }[];
  }[];
}

/** A coverage file, and the counts that were taken out of it. */
export interface Taken {
  readonly path: string;
  /** What stays in the file. */
  readonly report: { result: ScriptCounts[] };
  /** The counts of rebuilt functions, as if they were their originals'. */
  readonly rebuilt: ScriptCounts[];
}

const fs = process.getBuiltinModule('node:fs');

/** Has Node write this thread's counts so far to `folder`, and takes those of rebuilt functions out. */
export function takeCounts(folder: string): Taken | undefined {
  const { threadId } = process.getBuiltinModule('node:worker_threads');
  const ownName = new RegExp(`^coverage-${process.pid}-\\d+-${threadId}\\.json$`);
  process.getBuiltinModule('node:v8').takeCoverage();
  const name = fs
    .readdirSync(folder)
    .filter((each) => ownName.test(each))
    .sort()
    .at(-1);
  const session = inspector();
  if (name === undefined || !session) return undefined;
  const path = `${folder}/${name}`;
  const report = JSON.parse(fs.readFileSync(path, 'utf8')) as Taken['report'];
  const rebuilt: ScriptCounts[] = [];
  session.during('Debugger', () => {
    report.result = report.result.filter((script) => {
      const text = toPath(script.url) ? sourceOf(session, script.scriptId) : '';
      if (!/\n\)\n\/\/# sourceURL=.*$/.test(text)) return true;
      rebuilt.push(...translate(script, text));
      return false;
    });
  });
  fs.writeFileSync(path, JSON.stringify(report));
  return { path, report, rebuilt };
}

/** Keeps the functions whose text is in the file, on the same line. The others are wrappers. */
function translate({ url, functions }: ScriptCounts, text: string): ScriptCounts[] {
  const path = [toPath(url)!, decodeURI(url)].find((each) => fs.existsSync(each));
  if (path === undefined) return [];
  const original = fs.readFileSync(path, 'utf8');
  const lineStarts = [0, ...[...original.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const found = functions.flatMap((fn) => {
    const { startOffset, endOffset } = fn.ranges[0]!;
    const line = text.slice(0, startOffset).split('\n').length - 1;
    const at = original.indexOf(text.slice(startOffset, endOffset), lineStarts[line] ?? Infinity);
    if (at < 0 || at >= (lineStarts[line + 1] ?? Infinity)) return [];
    const ranges = fn.ranges.map((range) => ({
      startOffset: range.startOffset + at - startOffset,
      endOffset: range.endOffset + at - startOffset,
      count: range.count,
    }));
    return { ...fn, ranges };
  });
  const { href } = process.getBuiltinModule('node:url').pathToFileURL(path);
  return [{ scriptId: '0', url: href, functions: found }];
}
