// What a survey finds. Every object, function, symbol and scope in it is a node, and has a number.

/** A loaded file. */
export interface ModuleFile {
  /** The URL of an ES module, or the path of any other. */
  readonly id: string;
  readonly isModule: boolean;
}

/** A primitive, or the number of a node in brackets. */
export type Edge = string | number | boolean | bigint | null | undefined | readonly [node: number];

/** One step of the walk that a survey made, which every thread can follow through its own modules. */
export type Step =
  | { readonly kind: 'module'; readonly node: number; readonly file: ModuleFile }
  /** A scope of the function `of`, counted from the outermost. */
  | { readonly kind: 'scope'; readonly node: number; readonly of: number; readonly depth: number }
  | Expansion
  /** Stands for the plain data below a node of the program's own, where the walk has ended. */
  | { readonly kind: 'digest'; readonly node: number; readonly digest: number };

/** All that a node holds. */
export interface Expansion {
  readonly kind: 'parts';
  readonly node: number;
  readonly keys: readonly string[];
  readonly edges: readonly Edge[];
  readonly contents: readonly Edge[] | undefined;
}

export interface Listing {
  /** For each of its nodes, what a value must look like to be that node. Numbers go on from the last listing's. */
  readonly marks: readonly string[];
  /** The nodes that belong to the program's own modules. */
  readonly own: readonly number[];
  readonly steps: readonly Step[];
}

/** A listing in shared memory, which costs nothing to pass on. */
export interface Survey {
  readonly id: string;
  readonly bytes: Uint8Array;
}

export interface SurveyRequest {
  readonly earlier: readonly Survey[];
  readonly files: readonly ModuleFile[];
  /** The installed packages that count as the program's own. */
  readonly homes: readonly string[];
  readonly isThorough: boolean;
}

export interface SurveyAnswer {
  readonly survey: Survey;
  /** Why files could not be loaded, by their ids. */
  readonly obstacles: ReadonlyMap<string, string>;
}

export function toSurvey(listing: Listing): Survey {
  const serialized = process.getBuiltinModule('node:v8').serialize(listing);
  const bytes = new Uint8Array(new SharedArrayBuffer(serialized.length));
  bytes.set(serialized);
  return {
    id: `${process.getBuiltinModule('node:worker_threads').threadId} ${performance.now()}`,
    bytes,
  };
}

export const listingOf = ({ bytes }: Survey): Listing =>
  process.getBuiltinModule('node:v8').deserialize(bytes) as Listing;
