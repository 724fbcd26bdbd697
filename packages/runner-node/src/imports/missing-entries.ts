/**
 * Entries that a map has on the calling thread, and that this one was not given. Code that asks for
 * one and then sets it has a cache. Code that only asks has missed something.
 */
export class MissingEntries {
  readonly #unset = new Set<unknown>();
  readonly #asked = new Set<unknown>();
  readonly #methods: PropertyKey[] = [];

  constructor(
    private readonly map: Map<unknown, unknown>,
    keys: readonly unknown[],
    readonly label: string,
  ) {
    for (const key of keys) if (!Map.prototype.has.call(map, key)) this.#unset.add(key);
    this.#before(['get', 'has'], (key) => this.#unset.has(key) && this.#asked.add(key));
    this.#before(['set', 'delete'], (key) => this.#unset.delete(key) && this.#asked.delete(key));
    this.#before(['clear'], () => (this.#unset.clear(), this.#asked.clear()));
    this.#before(['keys', 'values', 'entries', 'forEach', Symbol.iterator], () => {
      for (const key of this.#unset) this.#asked.add(key);
    });
  }

  get isMissed(): boolean {
    return this.#asked.size > 0;
  }

  stop(): void {
    for (const name of this.#methods) Reflect.deleteProperty(this.map, name);
  }

  #before(names: readonly PropertyKey[], note: (key: unknown) => void): void {
    for (const name of names) {
      const method = Reflect.get(this.map, name) as (...args: unknown[]) => unknown;
      const value = (...args: unknown[]): unknown => (note(args[0]), method.apply(this.map, args));
      Object.defineProperty(this.map, name, { value, configurable: true });
      this.#methods.push(name);
    }
  }
}
