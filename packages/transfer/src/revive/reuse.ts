import { type Part, type Slot, slotsOf } from '../bundle.js';
import { Lru } from '../lru.js';
import type { Compiler } from './compile.js';

const MOST_GROUPS = 512;

/** A part and all that it reaches, when none of that is data or can change. */
export interface Group {
  /** Equal for groups that would behave alike. */
  readonly key: string;
  readonly members: readonly number[];
}

/**
 * Keeps functions from one run for the next. While a call site has seen only one closure, the
 * optimiser treats its captures as literals; and a class that stays the same keeps its instances'
 * shapes.
 */
export class Reuse {
  readonly instances = new Lru<string, readonly unknown[]>(MOST_GROUPS);

  constructor(private readonly compiler: Compiler) {}

  /** `isGiven` tells the parts that are not built, but are this thread's originals. */
  groupOf(
    root: number,
    parts: readonly Part[],
    isGiven: (part: number) => boolean,
  ): Group | undefined {
    const members = [root];
    let key = '';
    const name = (slot: Slot): string | undefined => {
      if ('datum' in slot) return undefined;
      if ('value' in slot) return literal(slot.value);
      const index = members.indexOf(slot.part);
      return `@${index < 0 ? members.push(slot.part) - 1 : index}`;
    };
    for (const member of members) {
      const part = parts[member]!;
      if (part.kind === 'reference') {
        key += `|${JSON.stringify(part.reference)}`;
        continue;
      }
      if (isGiven(member)) {
        // An original may hold on to anything, and only a class is likely to live long anyway.
        if (part.kind !== 'function' || !part.extras) return undefined;
        key += `|=${part.id}`;
        continue;
      }
      if ('keepsState' in part && part.keepsState) return undefined;
      if (part.kind === 'function') {
        const { serial } = this.compiler.compile(part.code);
        key += `|${serial} ${literal(part.name)}${part.extras ? part.id : ''}`;
      } else if (part.kind === 'members') key += `|${JSON.stringify(part.keys)}`;
      else if (part.kind === 'symbol' && part.name !== undefined) key += `|${literal(part.name)}`;
      else if (part.kind === 'refusal') key += `|!${literal(part.message)}`;
      else return undefined;
      for (const slot of slotsOf(part)) {
        const text = name(slot);
        if (text === undefined) return undefined;
        key += `,${text}`;
      }
    }
    return { key, members };
  }
}

function literal(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}
