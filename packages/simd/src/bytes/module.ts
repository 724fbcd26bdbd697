import { unsigned, type Code } from './instructions.js';

const TYPES = { i32: 0x7f, f64: 0x7c, v128: 0x7b };

/** The local variables of a function that takes one i32, as its local 0, and gives one. */
export class Locals {
  readonly types: number[] = [];

  add(type: keyof typeof TYPES): number {
    return this.types.push(TYPES[type]);
  }
}

export interface ExportedFunction {
  readonly name: string;
  readonly locals: Locals;
  readonly body: Code;
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const part of code) {
    if (typeof part === 'number') bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

const list = (items: Code): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list([...name].map((char) => char.charCodeAt(0)));

/** A module with these functions, which imports its memory as `thread.memory`. */
export function encodeModule(functions: readonly ExportedFunction[]): Uint8Array<ArrayBuffer> {
  const section = (id: number, entries: Code): Code => [id, sized(list(entries))];
  return Uint8Array.from(
    flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, [[0x60, list([TYPES.i32]), list([TYPES.i32])]]),
      section(2, [[text('thread'), text('memory'), 0x02, 0, 1]]),
      section(
        3,
        functions.map(() => 0),
      ),
      section(
        7,
        functions.map(({ name }, index) => [text(name), 0x00, index]),
      ),
      section(
        10,
        functions.map(({ locals, body }) =>
          sized([list(locals.types.map((type) => [1, type])), body, 0x0b]),
        ),
      ),
    ]),
  );
}
