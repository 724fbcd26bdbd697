const wellKnown = Symbol as unknown as Record<string, unknown>;

/** A name by which every thread knows `symbol`, or undefined if it exists on this thread only. */
export function nameSymbol(symbol: symbol): string | undefined {
  const key = Symbol.keyFor(symbol);
  if (key !== undefined) return `@${key}`;
  const name = symbol.description?.slice('Symbol.'.length);
  return name !== undefined && wellKnown[name] === symbol ? name : undefined;
}

/** The inverse of {@link nameSymbol}. */
export function symbolNamed(name: string): symbol {
  return name.startsWith('@') ? Symbol.for(name.slice(1)) : (wellKnown[name] as symbol);
}
