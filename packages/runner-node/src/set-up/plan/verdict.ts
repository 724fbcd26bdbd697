// What a finished slice says about its own worth.
import { isCoverageCounter } from '@pariter/transfer';
import type { AnyNode } from 'acorn';
import type { Variable } from 'eslint-scope';
import { importedName, isPackage } from './aliases.js';
import { compareOrder } from './application.js';
import { changesIn, setsEnvironment } from './changes.js';
import type { ScriptSearch } from './scripts.js';
import type { FoundChange, Slice } from './slice.js';
import { type DraftStep, labelOf } from './steps.js';
import { calledName, isCall, keyOf, nodesIn, ownNodes } from './syntax.js';

/** The first change that the steps may not repeat exactly, with the reason. */
export function findDoubt(slice: Slice, search: ScriptSearch): string | undefined {
  const [unreadable] = search.unreadable;
  if (unreadable) return `${unreadable.path} has syntax that pariter cannot parse`;
  for (const { change, subject, occasion } of slice.found) {
    if (change.kind === 'passes' && isData(subject)) continue;
    const isUntimed = occasion.kind === 'later' && !slice.steps.find(occasion);
    // A worker gets the variable that says it is done, whether or not that worker has done it.
    const isLazy = occasion.kind === 'per item' && occasion.isOnce && isPackage(subject);
    const why =
      isUntimed || isLazy
        ? 'pariter cannot tell whether it has run'
        : occasion.kind === 'doubt' && occasion.why;
    if (why) return `${labelOf(change)} cannot be replayed, since ${why}`;
  }
  return findEnvironmentChange(slice, search);
}

/** Threads share `process.env`, so a step would read what was put there after it ran. */
function findEnvironmentChange({ steps }: Slice, { parsed }: ScriptSearch): string | undefined {
  const reader = steps.drafts.find(({ step }) => step.code.includes('process.env'));
  if (!reader) return undefined;
  for (const script of parsed.values()) {
    for (const { node } of changesIn(script).filter((change) => setsEnvironment(script, change))) {
      if (
        script.functionAround(node) ||
        compareOrder(steps.orderOf({ script, node }), reader.order) > 0
      ) {
        return `${labelOf({ script, node })} may have changed what ${reader.step.label} read`;
      }
    }
  }
  return undefined;
}

/** A write by a replayed function to one of the application's variables, which workers would lose. */
export function findDifference({ found, steps, readLater }: Slice): string | undefined {
  const isLost = ({ change, subject, occasion }: FoundChange): boolean => {
    if (typeof subject === 'string' || !readLater.has(subject) || change.kind === 'passes')
      return false;
    if (occasion.kind === 'per item' && occasion.isOnce && change.kind === 'assigns') return false;
    const isOnlyValue = subject.references.filter((each) => each.isWrite()).length === 1;
    if (isCoverageCounter(subject.name) || (change.kind === 'assigns' && isOnlyValue)) return false;
    const runsOnWorkers =
      occasion.kind === 'per item' || (occasion.kind === 'later' && steps.find(occasion));
    return (
      !!runsOnWorkers && (change.kind === 'assigns' || isData(subject)) && !isMemo(change, subject)
    );
  };
  const lost = found.find(isLost);
  return (
    lost &&
    `${labelOf(lost.change)} changes \`${(lost.subject as Variable).name}\`, which a function that was given to a package uses, and each thread would change only its own copy`
  );
}

function isMemo({ script, node }: FoundChange['change'], { name }: Variable): boolean {
  if (node.type === 'AssignmentExpression') return /^(\?\?|\|\|)=$/.test(node.operator);
  const around = script.textOf(script.functionAround(node) ?? node);
  const stores = isCall(node) && calledName(node) === 'set' && !/[-+]/.test(script.textOf(node));
  return stores && around.includes(`${name}.get(`) && !/\+ ?1\b/.test(around);
}

/** Whether a subject is a variable that starts out as a literal or a built-in collection. */
function isData(subject: FoundChange['subject']): boolean {
  const node =
    typeof subject === 'string' ? undefined : (subject.defs[0]?.node as AnyNode | undefined);
  const init = node?.type === 'VariableDeclarator' ? node.init : undefined;
  if (!init) return false;
  return isCall(init)
    ? /^(Map|Set|\w*Array)$/.test(calledName(init))
    : /^(Literal|(Array|Object)Expression)$/.test(init.type);
}

const SEEDS = /seed|random|rng$|twister/i;
/** The platform's own sources, which the guard of a replay sees to. */
const IS_UNSEEDED = /^(random(UUID|Bytes|Int)?|getRandomValues)$/;

/** The first step that looks as if it starts a sequence of random numbers. */
export function findSeeding(drafts: readonly DraftStep[]): string | undefined {
  const seeds = (node: AnyNode): boolean =>
    isCall(node)
      ? SEEDS.test(calledName(node)) && !IS_UNSEEDED.test(calledName(node))
      : node.type === 'Property' && keyOf(node) === 'seed';
  return drafts.find(({ node }) => ownNodes(node).some(seeds))?.step.label;
}

/** The names by which the changes reach their functions, which in turn reach the changed state. */
export function namesToCheck({ found }: Slice, { unreadable }: ScriptSearch): string[] {
  // Any word of a script that could not be parsed may be one.
  const names = new Set(
    [...unreadable].flatMap(({ source }) => source.match(/[A-Za-z_$][\w$]*/g) ?? []),
  );
  for (const { change } of found) {
    const { script, node, target } = change;
    const roots = typeof target === 'string' ? [] : isCall(node) ? [node.callee, target] : [target];
    for (const part of roots.flatMap((root) => nodesIn(root))) {
      if (part.type !== 'Identifier') continue;
      const specifier = script.variableOf(part)?.defs[0]?.node as AnyNode | undefined;
      names.add(part.name).add((specifier && importedName(specifier)) ?? part.name);
    }
  }
  return [...names];
}
