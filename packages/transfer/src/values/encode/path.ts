import type { EncodeOptions } from '../../types.js';
import { kindOf } from '../kinds.js';

/** The search for a path gives up after this many values, since getters can make endless ones. */
const SEARCH_LIMIT = 5_000_000;
const LONGEST_PATH = 24;

interface PathStep {
  readonly value: unknown;
  readonly key: PropertyKey;
  readonly label?: string | undefined;
  readonly parent: PathStep | undefined;
}

/**
 * Says where `target` is in `root`, as in `an item[3].cache`. Searching after the fact spares the
 * encoder from keeping track of its place.
 */
export function pathTo(target: unknown, root: unknown, options: EncodeOptions): string {
  const queue: PathStep[] = [{ value: root, key: '', parent: undefined }];
  const seen = new Set([root]);
  let budget = SEARCH_LIMIT;
  for (const step of queue) {
    if (step.value === target) return render(step, options);
    if (budget < 0) break;
    if (typeof step.value !== 'object') continue;
    forEachChild(step.value as object, (value, key, label) => {
      budget--;
      const mayLead = value === target || (typeof value === 'object' && value !== null);
      if (!mayLead || seen.has(value)) return;
      seen.add(value);
      queue.push({ value, key, label, parent: step });
    });
  }
  return `a part of ${options.place}`;
}

function forEachChild(
  object: object,
  visit: (value: unknown, key: PropertyKey, label?: string) => void,
): void {
  try {
    const { family, base } = kindOf(Object.getPrototypeOf(object) as object | null);
    if (family === 'binary') return;
    let index = 0;
    if (base === 'Map') {
      Map.prototype.forEach.call(object, (value, key) => {
        visit(key, index, '.keys()');
        if (typeof key === 'string' || typeof key === 'number') {
          visit(value, '', `.get(${typeof key === 'string' ? JSON.stringify(key) : key})`);
        } else visit(value, index, '.values()');
        index++;
      });
    } else if (base === 'Set') {
      Set.prototype.forEach.call(object, (value) => visit(value, index++, '.values()'));
    }
    for (const key of Reflect.ownKeys(object)) {
      if (typeof key === 'symbol') visit(key, key);
      visit(object[key as keyof object], key);
    }
  } catch {
    // An object that cannot be read does not lead to the target.
  }
}

function render(last: PathStep, { place, envelope, ownArrays }: EncodeOptions): string {
  const parts: string[] = [];
  for (let step = last; step.parent; step = step.parent) {
    const key = String(step.key);
    if (envelope && (!step.parent.parent || ownArrays?.has(step.parent.value))) {
      const { firstIndex } = envelope;
      if (firstIndex !== undefined && step.parent.parent)
        parts.push(`[${firstIndex + Number(key)}]`);
      break;
    }
    if (step.label) parts.push(key === '' ? step.label : `${step.label}[${key}]`);
    else if (typeof step.key === 'symbol' || /^\d+$/.test(key)) parts.push(`[${key}]`);
    else parts.push(/^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);
  }
  parts.reverse();
  if (parts.length > LONGEST_PATH) parts.splice(LONGEST_PATH / 2, parts.length - LONGEST_PATH, '…');
  return place + parts.join('');
}
