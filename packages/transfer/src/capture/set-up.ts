import type { CallSite } from '../call-site.js';
import type { Reference } from '../platform.js';
import { idOf } from '../references/identity.js';
import { isObject, nameOf, ownValue, prototypeOf, sourceOf } from '../reflect.js';
import { REPLAYED, type SetUp, type SetUpRequest } from '../set-up.js';
import type { CaptureGraph, CaptureNode } from './graph.js';
import { ownClassOf } from './instances.js';
import { foreignUrlOf, urlOf } from './origin.js';
import { refuse, type CaptureRoute } from './route.js';

export const replayedReference = (value: object): Reference => ({
  from: REPLAYED,
  module: idOf(value),
  path: [],
});

/** A wrapper such as a memoised function is made of fewer. */
const MOST_PACKAGE_FUNCTIONS = 12;

/**
 * Whether these nodes copy much of a package's inside. Such a copy misses what the package keeps
 * elsewhere, or tells apart by identity.
 */
export function takesPackageApart(nodes: readonly CaptureNode[]): boolean {
  const copied = nodes.filter(({ analysis, isForeign }) => analysis && isForeign);
  const isOrdinary = ({ analysis, value }: CaptureNode): boolean =>
    !analysis!.shape &&
    /^(Async)?(Generator)?Function$/.test(
      nameOf(Object(ownValue(prototypeOf(value as object) ?? {}, 'constructor')) as object),
    );
  return copied.length > MOST_PACKAGE_FUNCTIONS || !copied.every(isOrdinary);
}

/** A bundler's `require` makes a record for each module. */
const LOADS_MODULES = /\bexports: ?\{\}/;

/** Whether the value is in one of the application's variables, whose statements a worker could replay. */
export function canRemake(graph: CaptureGraph, value: object, { origin }: CaptureRoute): boolean {
  if (!origin || !graph.mayRemake || !graph.cache.findSetUp) return false;
  // A bundle's table of modules is filled by running them, the entry among them.
  if (LOADS_MODULES.test(sourceOf(origin.user))) return false;
  // The application's own function is refused for its text, or for a value that has been tried.
  const isOwnFunction = typeof value === 'function' && isApplications(graph, value);
  return !isOwnFunction && isApplications(graph, origin.user);
}

/** Has workers make a value by replay. `refusal` is for if that fails, and it cannot be copied either. */
export function addRemade(
  graph: CaptureGraph,
  value: object,
  route: CaptureRoute,
  refusal: Error | undefined,
): void {
  const { root, path } = route.origin!;
  const type = typeof root === 'object' ? ownClassOf(graph, root) : undefined;
  const reference = replayedReference(value);
  const remade = { id: reference.module!, value, root, path, className: type && nameOf(type) };
  Object.assign(graph.addReference(value, route, reference), { remade, refusal });
}

function isApplications(graph: CaptureGraph, fn: object): boolean {
  return /[\\/]/.test(urlOf(graph, fn) ?? '') && foreignUrlOf(graph, fn) === undefined;
}

const isOfModule = ({ from }: Reference): boolean => from === 'import' || from === 'require';

/** The modules whose set-up the graph depends on. */
export function modulesOf(graph: CaptureGraph): string[] {
  const urls = graph.nodes.flatMap(({ reference, isForeign, analysis, value }) => {
    if (reference) return isOfModule(reference) ? reference.module! : [];
    return (isForeign && analysis && urlOf(graph, value as object)) || [];
  });
  return [...new Set([...urls, ...graph.patchingModules])].filter(
    (url) => !url.startsWith('node:'),
  );
}

/** Finds the set-up that the graph depends on. */
export function findSetUp(
  graph: CaptureGraph,
  site: CallSite,
  isInCall: boolean,
): SetUp | undefined {
  const { cache, snapshot, nodes } = graph;
  if (!cache.findSetUp) return undefined;
  const own = nodes.filter(({ analysis, isForeign }) => analysis && !isForeign);
  const loaders = own.filter(({ analysis }) => analysis!.mayLoadPackage);
  const values = nodes.flatMap(({ remade }) => remade ?? []);
  const modules = modulesOf(graph);
  if (modules.length + loaders.length + values.length === 0) return undefined;
  const functions: SetUpRequest['functions'] = [
    ...own.flatMap(({ value, route }) => {
      const { position, scopes = [] } = snapshot.environmentOf(value as object) ?? {};
      return position ? { position, scopes, isCallback: route.name === '' } : [];
    }),
    ...[...cache.everyThread.values()].map((position) => ({
      position,
      scopes: [],
      isCallback: true,
    })),
  ];
  const references = nodes.flatMap(({ reference }) => reference ?? []);
  const specifiers = loaders.flatMap(({ analysis }) => [...analysis!.mentions]);
  const crossing = nodes.filter(({ reference }) => !reference || isOfModule(reference));
  const objects = [...crossing, ...graph.data].map(({ value }) => value).filter(isObject);
  try {
    return cache.findSetUp({
      site,
      isInCall,
      mayStay: graph.mayStay,
      references,
      modules,
      objects,
      specifiers,
      functions,
      values,
      idOf,
    });
  } catch (cause) {
    // The search reads the whole application, and what it trips over must not end a run.
    const problem = `the set-up of its packages could not be searched for (${String(cause)}). Do the set-up in everyThread().`;
    graph.doubts.push({ error: refuse(nodes[0]!.route, problem, cause), isKnown: false });
    return undefined;
  }
}

/** The nodes that were to be remade, and cannot be, or not for sure though they could be copied. */
export function badlyRemade({ nodes }: CaptureGraph, setUp: SetUp | undefined): CaptureNode[] {
  return nodes.filter(
    ({ remade, refusal }) =>
      remade && (!setUp || setUp.missing.includes(remade.id) || (!refusal && !setUp.isSure)),
  );
}
