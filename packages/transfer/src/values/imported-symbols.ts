import { type Holdings, IMPORTED } from '../imports.js';
import type { SymbolNames } from './symbols.js';

/**
 * Names every symbol for one run whose workers import. One that a module holds goes by its number.
 * Any other gets a counterpart on the thread that first hears of it.
 */
export class ImportedSymbols implements SymbolNames {
  readonly #names = new Map<symbol, string>();
  readonly #symbols = new Map<string, symbol>();

  /** Without `makesNames`, a symbol that this thread made cannot cross. */
  constructor(
    private readonly holdings: Holdings,
    private readonly makesNames = true,
  ) {}

  nameOf(symbol: symbol): string | undefined {
    const reference = this.holdings.referenceTo(symbol);
    if (reference) return `#${reference.module}`;
    if (this.makesNames && !this.#names.has(symbol))
      this.#keep(`#${this.#names.size}:${symbol.description ?? ''}`, symbol);
    return this.#names.get(symbol);
  }

  named(name: string): symbol {
    const colon = name.indexOf(':');
    if (colon < 0)
      return this.holdings.valueOf({ from: IMPORTED, module: name.slice(1), path: [] }) as symbol;
    if (!this.#symbols.has(name)) this.#keep(name, Symbol(name.slice(colon + 1)));
    return this.#symbols.get(name)!;
  }

  #keep(name: string, symbol: symbol): void {
    this.#names.set(symbol, name);
    this.#symbols.set(name, symbol);
  }
}
