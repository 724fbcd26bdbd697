import { CaptureError, refuseAtCall } from '../errors.js';
import { nameOf } from '../reflect.js';
import type { Callback } from '../types.js';
import type { CaptureGraph } from './graph.js';
import { foreignUrlOf } from './origin.js';
import { describe } from './route.js';

/** Refuses an inline callback that declares a parameter it will not get, such as Array's third. */
export function checkParameters(graph: CaptureGraph, callback: Callback): void {
  const { fn, arity } = callback;
  if (fn.length <= arity || nameOf(fn) !== '') return;
  const { source, analysis } = graph.cache.textOf(fn);
  if (analysis?.form !== 'arrow') {
    // A default parameter that is compiled for ES5 counts towards the length.
    const mayBeOptional = /=== ?void 0|void 0 ?===/.test(source);
    if (!analysis || mayBeOptional || foreignUrlOf(graph, fn) !== undefined) return;
  }
  const gets = arity === 1 ? '1 argument' : `${arity} arguments`;
  throw refuseAtCall(
    new CaptureError(
      `${describe(callback)} declares more parameters than the ${gets} it gets. ${fixFor(callback)}`,
    ),
  );
}

function fixFor({ method, arity }: Callback): string {
  if (arity === 0) return 'Capture what it needs instead.';
  return method.endsWith('ByKey')
    ? `It takes one item and gives its key. For a comparator, use ${method.slice(0, -3)}().`
    : 'A callback of one item can take its index next, but not the array: capture that instead.';
}
