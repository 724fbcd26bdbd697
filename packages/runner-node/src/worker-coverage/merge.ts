// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- The package has no types.
/// <reference path="./v8-coverage.d.ts" />
import v8Coverage from '@bcoe/v8-coverage';
import { takeCounts, type ScriptCounts } from './translate.js';

const spanOf = ({ ranges: [whole] }: ScriptCounts['functions'][number]): string =>
  `${whole!.startOffset} ${whole!.endOffset}`;

/** Adds the counts of rebuilt functions, this thread's and the `workers`', to those of their originals. */
export function mergeCounts(folder: string, workers: readonly ScriptCounts[]): void {
  const taken = takeCounts(folder);
  if (!taken) return;
  const rebuilt = [...taken.rebuilt, ...workers];
  taken.report.result = taken.report.result.map((script) => {
    const copies = rebuilt.filter(({ url }) => url === script.url);
    if (copies.length === 0) return script;
    const names = new Map(script.functions.map((fn) => [spanOf(fn), fn.functionName]));
    const functions = v8Coverage.mergeScriptCovs([script, ...copies])!.functions.map((fn) => ({
      ...fn,
      functionName: names.get(spanOf(fn)) ?? fn.functionName,
    }));
    return { ...script, functions };
  });
  process.getBuiltinModule('node:fs').writeFileSync(taken.path, JSON.stringify(taken.report));
}
