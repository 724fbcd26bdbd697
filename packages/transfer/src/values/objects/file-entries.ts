// What Node's `fs` says of a file is plain data, and programs that walk folders keep it in their items.
import type { Form } from './forms.js';

interface FileTypes {
  readonly Dirent: new (name: undefined, type: unknown) => object;
  readonly Stats: new () => object;
}

type Host = { process?: { getBuiltinModule?(name: string): unknown } };

const fileTypes = () =>
  (globalThis as Host).process?.getBuiltinModule?.('node:fs') as FileTypes | undefined;

export const fileForms: Record<keyof FileTypes, Form> = {
  Dirent: {
    // Its only symbol holds the type of the file.
    seed: (entry: Record<symbol, unknown>) => [entry[Object.getOwnPropertySymbols(entry)[0]!]],
    create([type]: unknown[]) {
      const entry = new (fileTypes()!.Dirent)(undefined, type);
      for (const key of Object.keys(entry)) Reflect.deleteProperty(entry, key);
      return entry;
    },
    hasPrivateSymbols: true,
  },
  Stats: {
    seed: () => [],
    create: () => Object.create(fileTypes()!.Stats.prototype as object) as object,
  },
};

/** Whether `prototype` is that of the type in `fileForms` which has this name. */
export const isFileType = (name: string, prototype: object): boolean =>
  Object.hasOwn(fileForms, name) && fileTypes()?.[name as keyof FileTypes].prototype === prototype;
