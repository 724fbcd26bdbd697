import type { Bundle, Link, PackedCallbacks, Slot, Trial } from '../bundle.js';
import { CaptureError, TransferError } from '../errors.js';
import type { Holdings } from '../imports.js';
import type { Reference } from '../platform.js';
import { findGlobal } from '../references/globals.js';
import { hidesState, recallClass, rememberedId } from '../references/identity.js';
import { findInLibrary } from '../references/library.js';
import { prepareReference, resolveOnWorker, whenAll } from '../references/resolve.js';
import { applyPatch } from '../references/patches.js';
import { REPLAYED } from '../set-up.js';
import type { MakeStandIn } from '../stand-ins.js';
import { applySettings } from '../references/settings.js';
import { isZodErrorClass, linkZodError, rebuildZodError } from '../references/zod.js';
import { classesOf, isObject } from '../reflect.js';
import type { AnyFunction, Evaluate, Wire } from '../types.js';
import { CapturedObjects } from '../values/captured.js';
import { ImportedSymbols } from '../values/imported-symbols.js';
import { withSymbolNames } from '../values/symbols.js';
import { createWire, type Linker, type LinkRole } from '../values/index.js';
import type { ReviveCache } from './cache.js';
import { PartBuilder } from './part-builder.js';

/** Where functions were found that no module exports. Each search may take the debugger. */
const unexported = new WeakMap<object, Reference>();

/** A worker's end of one run: it rebuilds what the caller sends, and names it when it goes back. */
export class Receiver implements Linker {
  readonly wire: Wire;
  readonly isOpaque: Linker['isOpaque'];
  readonly symbols: Linker['symbols'];
  private readonly builder: PartBuilder;
  readonly captured = new CapturedObjects();

  constructor(
    private readonly cache: ReviveCache,
    evaluate: Evaluate,
    makeStandIn?: MakeStandIn,
    /** Present if the run imports. */
    private readonly holdings?: Holdings,
  ) {
    this.isOpaque =
      holdings &&
      ((value) => holdings.referenceTo(value) !== undefined || this.builder.wholeParts.has(value));
    this.symbols = holdings && new ImportedSymbols(holdings, false);
    this.wire = this.captured.extend(createWire(this, evaluate));
    this.builder = new PartBuilder(cache);
    this.builder.leavesOutMissing = holdings !== undefined;
    this.builder.makeStandIn = makeStandIn && ((standIn) => makeStandIn(standIn, this.wire));
  }

  /** Gives what a slot holds, once its bundle has been added. */
  readonly valueOf = (slot: Slot): unknown =>
    withSymbolNames(this.symbols, () => this.builder.valueOf(slot));

  /** The refusal for the first part that was left out, and that the callbacks have used. */
  get touched(): CaptureError | undefined {
    return this.builder.touched;
  }

  /** Gives a test for the objects that are no part of the data which holds them. */
  apartFromData(): (value: object) => boolean {
    const parts = new Set(this.builder.values.values());
    return (value) => parts.has(value) || this.holdings?.referenceTo(value) !== undefined;
  }

  /** Replays the set-up that a bundle needs, and then loads its modules. */
  load(bundle: Bundle): Promise<void> | undefined {
    const replaying = bundle.setUp.length > 0 ? this.cache.setUp?.run(bundle.setUp) : undefined;
    return replaying ? replaying.then(() => this.loadModules(bundle)) : this.loadModules(bundle);
  }

  private loadModules({ parts, data }: Bundle): Promise<void> | undefined {
    const waits = [data === undefined ? undefined : this.wire.prepare(data)];
    for (const part of parts) {
      if (part.kind === 'reference')
        waits.push(prepareReference(part.reference, this.cache.modules));
    }
    return whenAll(waits);
  }

  open({ bundle, callbacks, patches, trials }: PackedCallbacks): AnyFunction[] {
    const functions = this.add(bundle, callbacks) as AnyFunction[];
    for (const { path, enumerable, slots } of patches) {
      const [first, second] = slots.map((slot) => this.builder.valueOf(slot));
      const body =
        slots.length === 1 ? { value: first, writable: true } : { get: first, set: second };
      applyPatch(
        path,
        slots.length > 0
          ? ({ ...body, enumerable, configurable: true } as PropertyDescriptor)
          : undefined,
      );
    }
    for (const trial of trials) this.attempt(trial);
    return functions;
  }

  private attempt({ root, path, args, message }: Trial): void {
    const call = (): unknown => {
      const chain = [this.builder.valueOf(root)];
      for (const key of path) chain.push(Reflect.get(chain.at(-1) as object, key));
      return Reflect.apply(chain.at(-1) as AnyFunction, chain.at(-2), structuredClone(args));
    };
    if (this.cache.setUp?.changesFromCallToCall(call)) throw new CaptureError(message);
  }

  release(): void {
    this.builder.leases.release();
  }

  link(value: object, _path: () => string, role: LinkRole): Link | undefined {
    if (role === 'class' && (hidesState(value) || isZodErrorClass(value))) return undefined;
    const findType = (type: object) => this.find(type, 'class');
    return linkZodError(value, findType, this.wire) ?? this.find(value, role);
  }

  private find(value: object, role: LinkRole): Link | undefined {
    const imported = this.holdings?.referenceTo(value);
    if (imported) return this.allow(value, imported, role);
    for (const [index, built] of this.builder.values) {
      if (built !== value) continue;
      const part = this.builder.parts[index]!;
      if (part.kind === 'function' && part.extras) return { id: part.id };
      if (part.kind !== 'reference' || part.reference.from === REPLAYED) return { part: index };
      return this.allow(value, part.reference, role);
    }
    const id = rememberedId(value);
    if (id !== undefined) return { id };
    const { modules } = this.cache;
    const found =
      findInLibrary(value) ??
      findGlobal(value) ??
      modules?.known(value) ??
      (role === 'class' ? modules?.search(value) : undefined);
    if (found && 'from' in found) return this.allow(value, found, role);
    if (role === 'opaque') return undefined;
    const internal = unexported.get(value) ?? modules?.searchVariables(value);
    if (internal) unexported.set(value, internal);
    return internal && { reference: internal };
  }

  prepare(links: readonly unknown[]): Promise<void> | undefined {
    const waits = (links as Link[]).flatMap((link) => {
      if ('type' in link) return [this.prepare([link.type]), this.wire.prepare(link.issues)];
      if ('reference' in link) return prepareReference(link.reference, this.cache.modules);
      return 'part' in link ? this.missing(link.bundles).map((bundle) => this.load(bundle)) : [];
    });
    return whenAll(waits);
  }

  resolve(data: unknown): unknown {
    const link = data as Link;
    if ('reference' in link) return resolveOnWorker(link.reference, this.cache);
    if ('type' in link) return rebuildZodError(link, this.resolve(link.type), this.wire);
    if ('id' in link) return recall(link.id);
    for (const bundle of this.missing(link.bundles)) this.add(bundle, []);
    return this.builder.get(link.part);
  }

  private missing(bundles: readonly Bundle[] = []): Bundle[] {
    return bundles.filter(({ firstPart }) => firstPart >= this.builder.parts.length);
  }

  private add(
    { parts, firstDatum, data, ids, setUp }: Bundle,
    roots: readonly number[],
  ): unknown[] {
    for (const part of parts) {
      if (part.kind !== 'reference' || !part.settings) continue;
      applySettings(resolveOnWorker(part.reference, this.cache) as object, part.settings);
    }
    if (setUp.length > 0) this.cache.setUp?.verify(setUp);
    const decode = (): unknown[] => {
      if (!ids) return data === undefined ? [] : (this.wire.decode(data) as []);
      const copies: object[] = [];
      const values = this.wire.decode(data, undefined, (copy, id) => (copies[id] = copy));
      this.captured.adopt(copies, ids);
      return values as [];
    };
    return withSymbolNames(this.symbols, () => this.builder.add(parts, roots, firstDatum, decode));
  }

  private allow(value: object, reference: Reference, role: LinkRole): Link | undefined {
    return role === 'class' && isBuiltInType(value, this.cache) ? undefined : { reference };
  }
}

/** The class for an id that the run itself does not know. */
export function recall(id: string): object {
  const type = recallClass(id);
  if (type) return type;
  throw new TransferError(
    'A value holds a function or class that exists only on the thread it came from. Send plain data.',
  );
}

/** Whether `type` is or extends a class of the runtime, whose instances have internal state. */
export function isBuiltInType(type: object, { modules }: Pick<ReviveCache, 'modules'>): boolean {
  const { prototype } = type as { prototype?: unknown };
  const classes = isObject(prototype) ? classesOf(prototype) : [];
  if (classes.some(({ name }) => name === 'Error')) return false;
  return classes.some((ancestor) => modules?.known(ancestor)?.from === 'builtin');
}
