// What `fs` says of a file is plain data, and programs that walk folders keep it in their items.
import { type Form, registerForm } from '@pariter/transfer';

type Fields = Record<PropertyKey, unknown>;

/** Lets `fs.Dirent` and `fs.Stats` cross to and from this thread. */
export function registerFileEntries(): void {
  const { Dirent, Stats } = process.getBuiltinModule('node:fs');
  registerForm('Dirent', Dirent.prototype, formOf(Dirent.prototype));
  registerForm('Stats', Stats.prototype, formOf(Stats.prototype));
}

/** Node keeps a few numbers under symbols of its own, which every instance has in the same order. */
function formOf({ constructor }: object): Form {
  const blank = () => Reflect.construct(constructor, []) as Fields;
  let found: symbol[] | undefined;
  const symbols = () => (found ??= Object.getOwnPropertySymbols(blank()));
  return {
    seed: (entry: Fields) => symbols().map((symbol) => entry[symbol]),
    create(values: unknown[]) {
      const entry = Object.create(constructor.prototype as object) as Fields;
      symbols().forEach((symbol, at) => (entry[symbol] = values[at]));
      return entry;
    },
    hasPrivateSymbols: true,
  };
}
