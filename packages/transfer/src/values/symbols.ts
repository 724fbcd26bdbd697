const wellKnown = Symbol as unknown as Record<string, unknown>;

/** Names for symbols that are neither registered nor well known. Each starts with `#`. */
export interface SymbolNames {
  nameOf(symbol: symbol): string | undefined;
  named(name: string): symbol;
}

let further: SymbolNames | undefined;

/** Runs `work`, in which symbols may also go by these names. */
export function withSymbolNames<T>(names: SymbolNames | undefined, work: () => T): T {
  const outer = further;
  further = names;
  try {
    return work();
  } finally {
    further = outer;
  }
}

/** A name by which every thread knows `symbol`, or undefined if it exists on this thread only. */
export function nameSymbol(symbol: symbol): string | undefined {
  const key = Symbol.keyFor(symbol);
  if (key !== undefined) return `@${key}`;
  const name = symbol.description?.slice('Symbol.'.length);
  return name !== undefined && wellKnown[name] === symbol ? name : further?.nameOf(symbol);
}

/** The inverse of {@link nameSymbol}. */
export function symbolNamed(name: string): symbol {
  if (name.startsWith('#')) return further!.named(name);
  return name.startsWith('@') ? Symbol.for(name.slice(1)) : (wellKnown[name] as symbol);
}
