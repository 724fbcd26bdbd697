// What the texts of all the functions that cross show for certain.
import type { CaptureGraph, CaptureNode } from '../capture/graph.js';
import { isObject, nameOf, ownValue } from '../reflect.js';
import { standIns } from '../stand-ins.js';
import type { Callback } from '../types.js';
import { mayWriteByItself } from './methods.js';

/** Globals that keep no state for a callback to change, and have no effect outside the thread. */
const CLOSED_GLOBALS = new RegExp(
  '^(undefined|NaN|Infinity|Math|Number|String|Boolean|BigInt|Symbol|Object|JSON|RegExp|Date|Intl|' +
    'Promise|Iterator|(Weak)?(Map|Set)|\\w*Array|ArrayBuffer|DataView|\\w*Error|parse(Int|Float)|' +
    'is(NaN|Finite)|(en|de)codeURI(Component)?|structuredClone|Text(En|De)coder|URL(SearchParams)?|' +
    'atob|btoa|Buffer|performance)$',
);

/** The `from` of references to the platform and to pariter. */
const OF_NO_PACKAGE = /^(global|library|builtin|context)$/;

/** Whether a node stands for something that a module of the program, or a package, holds. */
export const isInModule = ({ reference }: CaptureNode): boolean =>
  reference !== undefined && !OF_NO_PACKAGE.test(reference.from);

/** The globals that the functions use. */
function globalsOf(graph: CaptureGraph, nodes = graph.nodes as readonly CaptureNode[]): string[] {
  const { snapshot } = graph;
  return nodes.flatMap(({ value, analysis, reference }) => {
    if (reference?.from === 'global') return reference.path.slice(0, 1);
    const free = analysis?.variables.filter(({ isOwnName }) => !isOwnName) ?? [];
    return free.map(({ name }) => name).filter((name) => !snapshot.lookUp(value as object, name));
  });
}

/** Whether the functions name the global object, or a global that is not there yet. */
export const usesGlobalObject = (graph: CaptureGraph, nodes: readonly CaptureNode[]): boolean =>
  globalsOf(graph, nodes).some(
    (name) => /^global(This)?$/.test(name) || (!(name in globalThis) && !name.startsWith('import')),
  );

/** Whether all the code has been read, and none of it reaches the world outside its thread. */
export function isClosed(graph: CaptureGraph): boolean {
  const isRead = ({ reference, value }: CaptureNode): boolean =>
    (reference?.from ?? 'global') === 'global' && !standIns.has(value as object);
  return graph.nodes.every(isRead) && globalsOf(graph).every((name) => CLOSED_GLOBALS.test(name));
}

/** Whether closed code may read the clock or a random source. */
export function mayVary(graph: CaptureGraph): boolean {
  const isRandom = ({ analysis, reference }: CaptureNode): boolean =>
    analysis?.mentions.has('random') ?? reference?.path.at(-1) === 'random';
  return (
    graph.nodes.some(isRandom) || globalsOf(graph).some((name) => /^(Date|performance)$/.test(name))
  );
}

/** Whether a method of this name is among the functions that have been read. */
function isDeclared({ nodes }: CaptureGraph, method: string): boolean {
  if (method in Function.prototype) return false;
  return nodes.some(({ value, analysis, members }) => {
    if (!analysis) return typeof members?.get(method) === 'function';
    const holders = [value as object, ownValue(value as object, 'prototype')].filter(isObject);
    const isMember = method.startsWith('#') || holders.some((each) => Object.hasOwn(each, method));
    return isMember || nameOf(value as object) === method;
  });
}

/** Whether some function may change an object of which nothing is known. That may be an item. */
export const mayChangeUnknown = (graph: CaptureGraph): boolean =>
  graph.nodes.some(
    ({ analysis }) =>
      !!analysis &&
      (analysis.changes.unplaced ||
        [...analysis.changes.unplacedMethods].some((method) => !isDeclared(graph, method))),
  );

/** Whether no function can change anything but what is new, or what the run hands to a callback. */
export function isReadOnly(graph: CaptureGraph, callbacks: readonly Callback[]): boolean {
  const { nodes } = graph;
  const isOwnMethod = (method: string): boolean => isDeclared(graph, method);
  const mayChangeOthers = ({ analysis, value }: CaptureNode): boolean =>
    analysis
      ? analysis.changes.others || ![...analysis.changes.otherMethods].every(isOwnMethod)
      : mayWriteByItself(value);
  return (
    isClosed(graph) && !nodes.some(mayChangeOthers) && changesOnlyNewArguments(graph, callbacks)
  );
}

/** Whether every function that changes a parameter is only ever called by name, with a new object. */
function changesOnlyNewArguments(graph: CaptureGraph, callbacks: readonly Callback[]): boolean {
  const functions = graph.nodes.filter(({ analysis }) => analysis);
  const changed = new Map(
    functions.map((node) => [node, new Set(node.analysis!.changes.parameters)]),
  );
  for (let isDone = false; !isDone;) {
    isDone = true;
    for (const [node, parameters] of changed) {
      for (const { callee, args } of node.analysis!.changes.handed) {
        const called = graph.nodeOf(
          graph.snapshot.lookUp(node.value as object, callee)?.value ?? node.value,
        );
        const isCalled = called !== node || nameOf(node.value as object) === callee;
        for (const at of [...((isCalled && called && changed.get(called)) || [])]) {
          const arg = args[at];
          if (arg === undefined) return false;
          if (arg !== 'new' && parameters.size < parameters.add(arg).size) isDone = false;
        }
      }
    }
  }
  return [...changed].every(([{ value, escapes, analysis }, parameters]) => {
    if (parameters.size === 0) return true;
    // An item may be something captured. A fold's total is the thread's own.
    const callback = callbacks.find(({ fn }) => fn === value);
    return (
      !escapes &&
      !analysis!.usesReceiver &&
      !callback?.takesItem &&
      (callback !== undefined || isNamed(graph, value))
    );
  });
}

/** Whether a function is reached through variables alone, and not as a member. */
const isNamed = ({ nodes }: CaptureGraph, fn: unknown): boolean =>
  !nodes.some(({ members }) => members && [...members.values()].includes(fn));
