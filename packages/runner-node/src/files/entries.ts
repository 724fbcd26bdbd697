// What `fs` says of a file is plain data, and programs that walk folders keep it in their items.
import { registerForm } from '@pariter/transfer';

/** Lets `fs.Dirent` and `fs.Stats` cross to and from this thread. */
export function registerFileEntries(): void {
  const { Dirent, Stats } = process.getBuiltinModule('node:fs');
  registerForm('Dirent', Dirent.prototype, {
    // Its only symbol holds the type of the file.
    seed: (entry: Record<symbol, unknown>) => [entry[Object.getOwnPropertySymbols(entry)[0]!]],
    create([type]: unknown[]) {
      const entry = Reflect.construct(Dirent, [undefined, type]) as object;
      for (const key of Object.keys(entry)) Reflect.deleteProperty(entry, key);
      return entry;
    },
    hasPrivateSymbols: true,
  });
  registerForm('Stats', Stats.prototype, {
    seed: () => [],
    create: () => Object.create(Stats.prototype) as object,
  });
}
