import type { Access } from '../analysis/types.js';
import type { CaptureRoute } from '../capture/route.js';
import { isObject, isRecord, tagOf } from '../reflect.js';
import { ELEMENTS, isPrivateState } from './access-log.js';
import { isEvent } from './methods.js';
import type { Target } from './targets.js';

/** A write to something of which each thread has its own copy. */
export interface LocalWrite {
  /** The function whose text has it. */
  readonly fn: object;
  readonly access: Access;
  readonly target: Target;
  readonly route: CaptureRoute;
  /** It is in a callback's own text. */
  readonly isInline: boolean;
  /** It is in a function that gives nothing back, under a callback whose result is dropped. */
  readonly isForEffect: boolean;
}

/** `hasExternalEffect` is whether the callbacks do anything else that could be noticed from outside. */
export function isLost(write: LocalWrite, hasExternalEffect: boolean): boolean {
  const { access, target, isInline, isForEffect } = write;
  if ((isInline || (isForEffect && !hasExternalEffect)) && !isMemo(access, target)) return true;
  return !isPrivateState(target.chain, accumulates(access, target) ? lastKey(access) : undefined);
}

/** Whether a lost write is so whatever other functions do. */
export const isLostAnyway = ({ access, target, isInline }: LocalWrite): boolean =>
  isInline && !isMemo(access, target) && tagOf(target.value) !== 'RegExp';

/** Whether it is an assignment, or a call that changes a collection. Sending an event is neither. */
export const isPlainWrite = ({ access, target: { holder } }: LocalWrite): boolean =>
  access.kind !== 'call' || !isEvent(holder, access.place.path.at(-1));

/** Whether the new value builds on the old. Objects that follow their own read are being swapped. */
export function accumulates({ kind, carriesOver }: Access, { value }: Target): boolean {
  return kind === 'update' || (carriesOver && (kind === 'call' || !isObject(value)));
}

export function lastKey({ kind, place }: Access): string {
  const last = place.path.at(-1);
  return kind !== 'call' && typeof last === 'string' ? last : ELEMENTS;
}

/** The function that `memoize` returns has no name either, and is not the user's to rewrite. */
function isMemo({ storesResult }: Access, { holder }: Target): boolean {
  return storesResult && isObject(holder) && (/Map$/.test(tagOf(holder)) || isRecord(holder));
}
