import type { AnyNode } from 'acorn';
import { type AppScript, compareOrder, withImports } from './application.js';
import { type Block, isBlock, type ParsedScript } from './parsed-script.js';
import {
  awaits,
  calledName,
  contains,
  isCall,
  isFunction,
  keyOf,
  mayLeave,
  ownNodes,
} from './syntax.js';

/** A place that the application has come to. */
export interface ReachedPoint {
  readonly script: ParsedScript;
  readonly node: AnyNode;
  /** Its depth if it is a frame of the terminal's stack. Otherwise a closure was made there. */
  readonly depth?: number | undefined;
}

/** Whether a statement has run: in the block's current run, if it has several. */
export type RunStatus = 'ran' | 'running' | 'not yet' | 'unknown';

/** How far the application has come, from the terminal's stack and from the closures that exist. */
export class AppProgress {
  /** The scripts that the stack, a callback or the entry leads to. */
  readonly #connected: Set<AppScript>;
  // A bundled package brings thousands of points, and as many questions about the same nodes.
  readonly #pointsByNode = new Map<AnyNode, ReachedPoint[]>();
  readonly #statuses = new Map<AnyNode, RunStatus>();
  /** The names of the async functions that hold a point. */
  #open: Set<string> | undefined;

  constructor(
    private readonly points: readonly ReachedPoint[],
    roots: readonly AppScript[],
    private readonly isStackPartial: boolean,
  ) {
    this.#connected = withImports(roots);
  }

  /** Whether this is a top level, or a block around a known point, whose variables can be replayed. */
  isTracked(script: ParsedScript, block: AnyNode): block is Block {
    return block === script.top || (isBlock(block) && this.#pointsIn(script, block).length > 0);
  }

  /** Whether it is known when the script was loaded, as it is not for a computed specifier. */
  isPlaced({ file }: ParsedScript): boolean {
    return this.#connected.has(file);
  }

  /** Whether a known point is inside `node`. */
  isReached(script: ParsedScript, node: AnyNode): boolean {
    return this.#pointsIn(script, node).length > 0;
  }

  /** Whether a statement has called, and not waited for, a function that has not come to its end. */
  isUnderWay(statement: AnyNode): boolean {
    if (awaits(statement)) return false;
    const open = (this.#open ??= new Set(
      this.points.flatMap(({ script, node }) =>
        [...script.ancestry(node)].flatMap(([fn]) =>
          isFunction(fn) && fn.async ? nameOf(script, fn) : [],
        ),
      ),
    ));
    return ownNodes(statement).some((node) => isCall(node) && open.has(calledName(node)));
  }

  /** Where the block's steps come in the order: after all top levels, and outer frames first. */
  rankOf(script: ParsedScript, block: AnyNode): number[] {
    const fn = script.functionAround(block);
    if (!fn) return [...script.file.order];
    const depth = this.#frameIn(script, fn, fn)?.depth ?? Number.MAX_SAFE_INTEGER;
    return [Number.MAX_SAFE_INTEGER, -depth];
  }

  statusOf(script: ParsedScript, block: Block, statement: AnyNode): RunStatus {
    if (!this.#statuses.has(statement))
      this.#statuses.set(statement, this.#findStatus(script, block, statement));
    return this.#statuses.get(statement)!;
  }

  #findStatus(script: ParsedScript, block: Block, statement: AnyNode): RunStatus {
    const statements: AnyNode[] = block.body;
    const indexOf = ({ start }: AnyNode) => statements.findIndex((each) => contains(each, start));
    const index = statements.indexOf(statement);
    const isTop = block === script.top;
    const isHoisted = statement.type === 'ImportDeclaration';
    const frame = this.#frameIn(script, block, script.functionAround(block));
    if (frame) {
      const at = indexOf(frame.node);
      return index < at || isHoisted ? 'ran' : index === at ? 'running' : 'not yet';
    }
    // A declared function exists before its statement is reached.
    const made = this.#pointsIn(script, block).map(({ node }) => indexOf(node));
    const reached = Math.max(-1, ...made.filter((at) => !declaresFunction(statements[at]!)));
    if (isTop && made.length === 0) {
      const status = this.#statusOfScript(script);
      if (status) return status;
    }
    if (index < reached || isHoisted) return 'ran';
    const between = statements.slice(Math.max(reached, 0), index + 1);
    const mayPause = !isTop || !this.#hasEnded(script);
    if (this.isStackPartial || (mayPause && between.some(awaits)))
      return index === reached ? 'running' : 'unknown';
    if (between.slice(0, -1).some(mayLeave)) return 'unknown';
    return 'ran';
  }

  /** The status of all of a script's statements, where that follows from the order of modules. */
  #statusOfScript({ file }: ParsedScript): RunStatus | undefined {
    if (!file.isModule) return undefined;
    // An ES module is compiled before those that it imports have run.
    for (const { script, node, depth } of this.points) {
      const other = script.file;
      if (!other.isModule || other === file || withImports([other], true).has(file)) continue;
      const isLater = compareOrder([...other.order, 0], [...file.order, 0]) < 0;
      if (
        !isLater ||
        other.order.slice(1).some((offset) => offset >= 0) ||
        other.importers.size === 0
      )
        continue;
      if (depth !== undefined && !script.functionAround(node)) return 'not yet';
      if (!this.#hasEnded(script) && script.top.body.some(awaits)) return 'unknown';
    }
    return undefined;
  }

  /** Whether a script is over though it awaits: one that imports it has come somewhere. */
  #hasEnded({ file }: ParsedScript): boolean {
    return this.points.some(
      ({ script }) => script.file !== file && withImports([script.file]).has(file),
    );
  }

  #pointsIn(script: ParsedScript, node: AnyNode): ReachedPoint[] {
    const points =
      this.#pointsByNode.get(node) ??
      this.points.filter((point) => point.script === script && contains(node, point.node.start));
    this.#pointsByNode.set(node, points);
    return points;
  }

  /** The innermost frame of the function `fn`, or of the top level, that is inside `node`. */
  #frameIn(script: ParsedScript, node: AnyNode, fn: AnyNode | undefined): ReachedPoint | undefined {
    return this.#pointsIn(script, node).find(
      (point) => point.depth !== undefined && script.functionAround(point.node) === fn,
    );
  }
}

/** The name by which a function is called, if it has one. */
function nameOf(script: ParsedScript, fn: AnyNode): string[] {
  return [fn, script.parentOf(script.outermost(fn))!].flatMap((node) =>
    'id' in node && node.id?.type === 'Identifier' ? node.id.name : (keyOf(node) ?? []),
  );
}

function declaresFunction(statement: AnyNode): boolean {
  const declaration = 'declaration' in statement ? statement.declaration : statement;
  return !!declaration && isFunction(declaration);
}
