// A weak collection cannot be listed, so only its entries for known objects are compared.
import { ABSENT, type Access } from './access.js';
import { Holder, type Origin } from './holder.js';

type Weak = WeakMap<object, unknown> | WeakSet<object>;

/** The weak collections in a run's state, on one thread. */
export class WeakTables {
  constructor(private readonly tables: readonly (readonly [table: object, origin: Origin])[]) {}

  get isEmpty(): boolean {
    return this.tables.length === 0;
  }

  /** For each, a holder of its entries for these objects. */
  holdersFor(objects: Iterable<object>): Holder[] {
    const access = entriesFor(this.isEmpty ? [] : [...objects]);
    return this.tables.map(([table, origin]) => new Holder(table, access, origin));
  }

  /** The name of one that has an entry for one of these objects. */
  findEntry(objects: readonly object[], inModules: boolean): string | undefined {
    const [, origin] =
      this.tables.find(
        ([table, { isOfModule }]) =>
          (inModules || !isOfModule) && objects.some((object) => has(table, object)),
      ) ?? [];
    return origin?.name;
  }
}

const methodsOf = (table: object): Weak => ('get' in table ? WeakMap : WeakSet).prototype;
const has = (table: object, key: object): boolean => methodsOf(table).has.call(table, key);

const entriesFor = (candidates: readonly object[]): Access => ({
  kind: 'entries',
  shape: 'table',
  probes: candidates.length,
  read(table: Weak) {
    const keys = candidates.filter((key) => has(table, key));
    const valueOf = (key: object): unknown => WeakMap.prototype.get.call(table, key);
    return { keys, values: 'get' in table ? keys.map(valueOf) : keys };
  },
  write(table: Weak, entries) {
    const methods = methodsOf(table);
    const put = 'set' in methods ? methods.set : methods.add;
    for (const [key, value] of entries)
      Reflect.apply(value === ABSENT ? methods.delete : put, table, [key, value]);
  },
});
