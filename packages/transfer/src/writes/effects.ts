import type { Access } from '../analysis/types.js';
import type { Kit } from '../capture/kit.js';
import type { Frame } from './frames.js';
import { ELEMENTS, type Ledger } from './ledger.js';
import { effectOf, isSharedMemory, resumesSearch } from './methods.js';
import { accumulates, isLost, lastKey, type Suspect } from './suspects.js';
import { isLength, noteUse, stepInto, type Target } from './targets.js';

/** Collects what the callbacks do to what they reach, and finds a write that would be lost. */
export class Effects {
  /** The objects whose properties or elements are written. */
  readonly changed = new Set<unknown>();
  private readonly suspects: Suspect[] = [];
  /** Uses of regular expressions that go on from their `lastIndex`. */
  private readonly searches: Suspect[] = [];
  private hasOutlet = false;

  constructor(
    private readonly ledger: Ledger,
    private readonly kit: Kit,
  ) {}

  findLost(): Suspect | undefined {
    return (
      this.suspects.find((suspect) => isLost(suspect, this.hasOutlet)) ??
      this.searches.find(({ target }) => !this.ledger.entry(target.value!, ELEMENTS).isRead)
    );
  }

  /** Notes that the frame does something that could be noticed from outside its thread. */
  outlet({ role }: Frame): void {
    this.hasOutlet ||= role !== 'maybe';
  }

  assign(access: Access, target: Target, frame: Frame): void {
    const last = access.place.path.at(-1);
    if (last === 'lastIndex') {
      return noteUse(this.ledger, { ...target, value: target.holder }, 'read');
    }
    const { subject } = frame.trail;
    const mayBeShared =
      target.origin === 'item' &&
      typeof last !== 'string' &&
      (typeof subject === 'string' || !subject.itemIsUnshared);
    if (mayBeShared || isSharedMemory(target.holder)) return this.outlet(frame);
    const entry = target.chain.at(-1);
    const isWhole = entry && (entry.key !== ELEMENTS || isLength(target.holder, last));
    if (isWhole && !accumulates(access, target)) entry.isReset = true;
    this.write(access, target, frame);
  }

  /** Notes a call of a method whose text is not the user's. */
  callMethod(access: Access, holder: Target, method: string, frame: Frame): void {
    const { ledger } = this;
    if (resumesSearch(holder.value, method) && !access.isInLoop && frame.role !== 'maybe') {
      return void this.searches.push(this.suspect(access, holder, frame));
    }
    const effect = effectOf(holder.value, method);
    if (effect === 'read') return noteUse(ledger, holder, 'read');
    const elements = this.elementsOf(holder);
    if (effect === 'test') return noteUse(ledger, elements, 'test');
    if (effect === 'take') noteUse(ledger, elements, 'read');
    const entry = elements.chain.at(-1);
    const mark = ({ reset: 'isReset', take: 'isDrained', write: 'isFed' } as const)[effect];
    if (entry) entry[mark] = true;
    this.change(access, holder, frame);
  }

  /** Notes a change to the contents of an object. */
  change(access: Access, object: Target, frame: Frame): void {
    const mayBeShared = object.value === undefined && access.place.root === 'Atomics';
    if (mayBeShared || isSharedMemory(object.value)) this.outlet(frame);
    else this.write(access, this.elementsOf(object), frame);
  }

  private elementsOf(object: Target): Target {
    return stepInto(this.ledger, object, { via: 'index' }, false)!;
  }

  private write(access: Access, target: Target, frame: Frame): void {
    this.changed.add(target.holder);
    for (const entry of target.chain.slice(0, -1)) entry.isEntered = true;
    const entry = target.chain.at(-1);
    if (entry?.key === ELEMENTS && !access.isConditional && !accumulates(access, target)) {
      (entry.seeded ??= new Set()).add(lastKey(access));
    }
    if (target.origin !== 'global' && frame.role !== 'maybe') {
      this.suspects.push(this.suspect(access, target, frame));
    }
  }

  private suspect(access: Access, target: Target, { fn, trail, role }: Frame): Suspect {
    const dropsResult = typeof trail.subject !== 'string' && trail.subject.itemIsReadOnly === true;
    const isForEffect = dropsResult && this.kit.textOf(fn).analysis?.isProcedure === true;
    return { access, target, trail, isInline: role === 'inline', isForEffect };
  }
}
