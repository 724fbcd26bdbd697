import type { Access } from '../analysis/types.js';
import type { CaptureCache } from '../capture/cache.js';
import { isSharedMemory } from '../reflect.js';
import type { Callback, ItemWrites } from '../types.js';
import type { CallFrame } from './frames.js';
import { ELEMENTS, type AccessLog } from './access-log.js';
import { effectOf, resumesSearch } from './methods.js';
import { accumulates, isLost, lastKey, type LocalWrite } from './local-writes.js';
import { isScratch, startsAfresh } from './scratch.js';
import { isLength, noteUse, stepInto, type Target } from './targets.js';

/** Collects what the callbacks do to what they reach, and finds a write that would be lost. */
export class Effects {
  /** The objects whose properties or elements are written. */
  readonly changed = new Set<unknown>();
  readonly itemWrites = new Map<Callback, ItemWrites>();
  private readonly localWrites: LocalWrite[] = [];
  /** Uses of regular expressions that go on from their `lastIndex`. */
  private readonly searches: LocalWrite[] = [];
  private hasExternalEffect = false;

  constructor(
    private readonly log: AccessLog,
    private readonly cache: CaptureCache,
  ) {}

  allLost(): LocalWrite[] {
    return [
      ...this.localWrites.filter((localWrite) => isLost(localWrite, this.hasExternalEffect)),
      ...this.searches.filter(({ target }) => !this.log.record(target.value!, ELEMENTS).isRead),
    ];
  }

  /** The writes that a later item may see, for all that their texts show. */
  allLasting(): LocalWrite[] {
    return this.localWrites.filter((write) => !isScratch(write));
  }

  /** Notes that the frame does something that could be noticed from outside its thread. */
  noteExternalEffect({ role }: Pick<CallFrame, 'role'>): void {
    this.hasExternalEffect ||= role !== 'maybe';
  }

  assign(access: Access, target: Target, frame: CallFrame): void {
    const last = access.place.path.at(-1);
    if (last === 'lastIndex') {
      return noteUse(this.log, { ...target, value: target.holder }, 'read');
    }
    if (isSharedMemory(target.holder)) return this.noteExternalEffect(frame);
    const record = target.chain.at(-1);
    const isWhole = record && (record.key !== ELEMENTS || isLength(target.holder, last));
    if (isWhole && !accumulates(access, target)) record.isReset = true;
    if (record) record.isSetFirst ??= startsAfresh(access, target, !!isWhole);
    this.write(access, target, frame);
  }

  /** Notes a call of a method whose text is not the user's. */
  callMethod(access: Access, holder: Target, method: string, frame: CallFrame): void {
    const { log } = this;
    if (resumesSearch(holder.value, method) && !access.isInLoop && frame.role !== 'maybe') {
      return void this.searches.push(this.localWrite(access, holder, frame));
    }
    // What is not made yet may be a table.
    const variable = holder.value === undefined ? holder.chain.at(-1) : undefined;
    if (variable && (method === 'set' || method === 'add')) variable.isFed = true;
    const effect = effectOf(holder.value, method);
    if (effect === 'read') return noteUse(log, holder, 'read');
    const elements = this.elementsOf(holder);
    if (effect === 'test') return noteUse(log, elements, 'test');
    if (effect === 'take') noteUse(log, elements, 'read');
    const record = elements.chain.at(-1);
    const mark = ({ reset: 'isReset', take: 'isDrained', write: 'isFed' } as const)[effect];
    if (record) {
      const overwrites = ArrayBuffer.isView(holder.value) || /^(clear|fill)$/.test(method);
      record.isSetFirst ??= overwrites && !record.isRead && !record.isEntered;
      record[mark] = true;
    }
    this.change(access, holder, frame);
  }

  /** Notes a change to the contents of an object. */
  change(access: Access, object: Target, frame: CallFrame): void {
    const mayBeShared = object.value === undefined && access.place.root === 'Atomics';
    if (mayBeShared || isSharedMemory(object.value)) this.noteExternalEffect(frame);
    else this.write(access, this.elementsOf(object), frame);
  }

  /** Notes a write that goes `depth` steps into the item, and is carried back to the original. */
  writeItem(depth: number, isCertain: boolean, frame: Pick<CallFrame, 'route' | 'role'>): void {
    const { subject } = frame.route;
    if (typeof subject === 'string') return;
    const known = this.itemWrites.get(subject);
    // What is certain says how deep it goes, and what is not is found out as the run goes.
    const deepest =
      known?.isCertain === isCertain
        ? Math.max(known.depth, depth)
        : known?.isCertain
          ? known.depth
          : depth;
    this.itemWrites.set(subject, {
      depth: deepest,
      isCertain: isCertain || known?.isCertain === true,
    });
    if (isCertain) this.noteExternalEffect(frame);
  }

  private elementsOf(object: Target): Target {
    return stepInto(this.log, object, { via: 'index' }, false)!;
  }

  private write(access: Access, target: Target, frame: CallFrame): void {
    if (target.origin === 'item')
      return this.writeItem(target.depth!, frame.role !== 'maybe', frame);
    this.changed.add(target.holder);
    for (const record of target.chain.slice(0, -1)) record.isEntered = true;
    const record = target.chain.at(-1);
    if (record?.key === ELEMENTS && !access.isConditional && !accumulates(access, target)) {
      (record.seeded ??= new Set()).add(lastKey(access));
    }
    if (target.origin !== 'global' && frame.role !== 'maybe') {
      this.localWrites.push(this.localWrite(access, target, frame));
    }
  }

  private localWrite(access: Access, target: Target, { fn, route, role }: CallFrame): LocalWrite {
    const dropsResult = typeof route.subject !== 'string' && route.subject.dropsResult === true;
    const isForEffect = dropsResult && this.cache.textOf(fn).analysis?.isProcedure === true;
    return { fn, access, target, route, isInline: role === 'inline', isForEffect };
  }
}
