import type { Scanner } from '@pariter/core';
import type { Matcher } from './matcher.js';
import { matcherFor } from './matchers.js';
import type { Search } from './pattern.js';

/** Appends the items that belong to the indices from `start` to `end`. */
type MatchWalk<Item> = (
  text: string,
  matcher: Matcher,
  start: number,
  end: number,
  items: Item[],
) => void;

function searchScanner<Item>(name: string, walk: MatchWalk<Item>): Scanner<Search, Item> {
  return {
    name,
    scan(search, start, end, test) {
      const { text } = search;
      const items: Item[] = [];
      try {
        walk(text, matcherFor(search, test), start, Math.min(end, text.length), items);
        return { items };
      } catch (error) {
        return { items, failure: { error } };
      }
    },
  };
}

/** A match belongs to the index at which it starts. */
function eachMatch<Item>(toItem: (index: number, match: string) => Item): MatchWalk<Item> {
  return (text, matcher, start, end, items) => {
    let from = matcher.resume(start);
    for (let index; from < end && (index = matcher.find(from, end)) >= 0;) {
      from = matcher.matchEnd;
      items.push(toItem(index, text.slice(index, from)));
    }
  };
}

/**
 * The field from `from` to `to`, or undefined to leave it out. Its separator ends at `next`, which
 * equals `to` for the last field alone.
 */
export type Cut = (text: string, from: number, to: number, next: number) => string | undefined;

/** A field belongs to the index at which the separator before it starts, and the first to 0. */
function eachField(cut: Cut): MatchWalk<string> {
  return (text, matcher, start, end, items) => {
    let from = 0;
    if (start > 0) {
      const resumed = matcher.resume(start);
      if (resumed >= end || matcher.find(resumed, end) < 0) return;
      from = matcher.matchEnd;
    }
    for (;;) {
      const found = matcher.find(from, text.length);
      const to = found < 0 ? text.length : found;
      const next = found < 0 ? to : matcher.matchEnd;
      const field = cut(text, from, to, next);
      if (field !== undefined) items.push(field);
      if (to >= end) return;
      from = next;
    }
  };
}

/** What each way of splitting makes of a field. */
export const cuts = {
  split: (text, from, to) => text.slice(from, to),
  splitInclusive: (text, from, _to, next) => (from < next ? text.slice(from, next) : undefined),
  splitTerminator: (text, from, to, next) => (from < next ? text.slice(from, to) : undefined),
} satisfies Record<string, Cut>;

const splitting = (method: keyof typeof cuts): Scanner<Search, string> =>
  searchScanner(`string.${method}`, eachField(cuts[method]));

/** Every field, the empty ones too. */
export const split = /* @__PURE__ */ splitting('split');

/** Fields with their separators. */
export const splitInclusive = /* @__PURE__ */ splitting('splitInclusive');

/** Every field but an empty last one. */
export const splitTerminator = /* @__PURE__ */ splitting('splitTerminator');

/** As `splitTerminator`, without a carriage return at the end of a field. */
export const lines = /* @__PURE__ */ searchScanner(
  'string.lines',
  /* @__PURE__ */ eachField((text, from, to, next) => {
    if (from === next) return undefined;
    return text.slice(from, to > from && text[to - 1] === '\r' ? to - 1 : to);
  }),
);

/** The fields that are not empty. */
export const words = /* @__PURE__ */ searchScanner(
  'string.words',
  /* @__PURE__ */ eachField((text, from, to) => (from < to ? text.slice(from, to) : undefined)),
);

/** The text of each match. */
export const matches = /* @__PURE__ */ searchScanner(
  'string.matches',
  /* @__PURE__ */ eachMatch((_index, match) => match),
);

/** Each match with its index. */
export const matchIndices = /* @__PURE__ */ searchScanner(
  'string.matchIndices',
  /* @__PURE__ */ eachMatch((index, match): [number, string] => [index, match]),
);
