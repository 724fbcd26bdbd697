import { isThenable } from '@pariter/transfer';
import { runtime } from '../compile/runtime.js';
import { LiteralMatcher } from './literal-matcher.js';
import { CharMatcher, type Matcher } from './matcher.js';
import type { PatternData, Search } from './pattern.js';

/** A matcher learns as it goes, so a thread keeps it for as long as it keeps the search. */
let matchers: WeakMap<Search, Matcher> | undefined;

/** This thread's matcher for a search. `test` is the user's predicate, if that is the pattern. */
export function matcherFor(search: Search, test?: (char: never) => unknown): Matcher {
  const { text, pattern } = search;
  if (pattern.kind === 'predicate') {
    return new CharMatcher(text, (codePoint) => {
      const verdict = test!(String.fromCodePoint(codePoint) as never);
      const isPromise = typeof verdict === 'object' && isThenable(verdict);
      return isPromise ? runtime.refusePromise(verdict, 'a parString pattern') : verdict;
    });
  }
  let matcher = (matchers ??= new WeakMap()).get(search);
  if (!matcher) matchers.set(search, (matcher = createMatcher(text, pattern)));
  return matcher;
}

function createMatcher(
  text: string,
  pattern: Exclude<PatternData, { kind: 'predicate' }>,
): Matcher {
  switch (pattern.kind) {
    case 'literal':
      return new LiteralMatcher(text, pattern.literal);
    case 'anyOf': {
      const chars = new Set(pattern.chars);
      return classMatcher(text, (char) => chars.has(char));
    }
    case 'regExp': {
      const regExp = new RegExp(pattern.source, pattern.flags);
      return classMatcher(text, (char) => regExp.test(char));
    }
  }
}

const UNKNOWN = 0;
const MEMBER = 1;
const STRANGER = 2;

/** Matches a class of characters, asking `isMember` only once about each of the common ones. */
function classMatcher(text: string, isMember: (char: string) => boolean): Matcher {
  // A table of the whole basic plane would cost a short text more than it saves.
  const verdicts = new Uint8Array(text.length < 4096 ? 128 : 0x10000);
  return new CharMatcher(text, (codePoint) => {
    if (codePoint >= verdicts.length) return isMember(String.fromCodePoint(codePoint));
    if (verdicts[codePoint] === UNKNOWN) {
      const member = isMember(String.fromCharCode(codePoint));
      verdicts[codePoint] = member ? MEMBER : STRANGER;
    }
    return verdicts[codePoint] === MEMBER;
  });
}
