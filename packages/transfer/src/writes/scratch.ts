// Where no item can be repeated, only the texts can tell scratch space from state that items pass on.
import type { Access } from '../analysis/types.js';
import { isObject } from '../reflect.js';
import { ELEMENTS } from './access-log.js';
import { accumulates, type LocalWrite } from './local-writes.js';
import type { Target } from './targets.js';

const isList = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);

/** Whether an assignment owes nothing to earlier items. `isWhole` is false for one element of many. */
export function startsAfresh(access: Access, target: Target, isWhole: boolean): boolean {
  const { isRead, isEntered, isTested } = target.chain.at(-1)!;
  if (access.kind !== 'set' || accumulates(access, target) || isRead || isEntered) return false;
  // A list's length is asked for by the loop that fills it. A table keeps its other entries.
  if (isList(target.holder)) return true;
  const isMadeOnce = isTested && access.storesConstant && isObject(target.value ?? {});
  return isWhole && (isMadeOnce || !(isTested || access.isConditional));
}

/** Whether no item can tell that an earlier one has made this write. */
export function isScratch({ access, target: { chain, value } }: LocalWrite): boolean {
  const record = chain.at(-1)!;
  // A buffer is replaced by a larger one, or swapped with another.
  const isBuffer = access.kind === 'set' && record.isReset && isList(value);
  // Such as the flag which says that something has been set up.
  const changesNothing =
    access.kind === 'set' && record.key !== ELEMENTS && !!access.literals?.includes(value);
  const isStack = record.isDrained === true && record.isFed === true;
  return isBuffer || changesNothing || isStack || chain.some(({ isSetFirst }) => isSetFirst);
}

/** Whether a write that is not scratch space replaces a value, where a memo only fills empty places. */
export const carriesOn = ({ access, target }: LocalWrite): boolean =>
  accumulates(access, target) ||
  access.kind === 'decrease' ||
  (target.holder === undefined && /^(number|bigint|string)$/.test(typeof target.value));
