import { leaf } from '../flow/build.js';
import { Trait, type CodeWriter, type Flow, type Next, type Op } from '../flow/flow.js';

// A position is an index of the text, and a character belongs to its first. These need no search,
// so they are part of the fused loop.

/** An operation over code points. A lone surrogate is one too. */
function pointOp(
  tag: string,
  emit: (code: CodeWriter, point: string, at: string, next: Next) => string,
): Op {
  return {
    tag,
    emit(code, at, next) {
      const text = code.data();
      return code.bind('point', `${text}.codePointAt(${at})`, (point) => {
        const endsPair = `${point} >> 10 === 0x37 && ${text}.codePointAt(${at} - 1) > 0xffff`;
        return `if (!(${endsPair})) {\n${emit(code, point, at, next)}\n}`;
      });
    },
  };
}

const charAt = (code: CodeWriter, point: string, at: string): string =>
  `${point} > 0xffff ? ${code.data()}.slice(${at}, ${at} + 2) : ${code.data()}[${at}]`;

const charsOp = /* @__PURE__ */ pointOp('chars', (code, point, at, next) =>
  code.bind('char', charAt(code, point, at), next),
);

const charIndicesOp = /* @__PURE__ */ pointOp('charIndices', (code, point, at, next) =>
  code.bind('entry', `[${at}, ${charAt(code, point, at)}]`, next),
);

const bytesOp = /* @__PURE__ */ pointOp('bytes', (code, point, _at, next) => {
  const [scalar, last, left, bits] = ['scalar', 'last', 'left', 'bits'].map(code.name);
  // UTF-8 has no surrogates. Its first byte gives the length, and each later one holds six bits.
  const lead = `(0x780 >> ${last}) & 0xff | ${bits}`;
  const byte = `${last} === 0 ? ${bits} : ${left} === ${last} ? ${lead} : 0x80 | ${bits} & 0x3f`;
  return `const ${scalar} = ${point} >> 11 === 0x1b ? 0xfffd : ${point};
    const ${last} = ${scalar} < 0x80 ? 0 : ${scalar} < 0x800 ? 1 : ${scalar} < 0x10000 ? 2 : 3;
    for (let ${left} = ${last}; ${left} >= 0; ${left}--) {
    const ${bits} = ${scalar} >> 6 * ${left};
    ${code.bind('byte', byte, next)}
    }`;
});

const unitsOp: Op = {
  tag: 'encodeUtf16',
  emit: (code, at, next) => code.bind('unit', `${code.data()}.charCodeAt(${at})`, next),
};

const over = (text: string, op: Op, traits: number): Flow =>
  leaf(op, text.length, {
    source: { kind: 'constant', value: text },
    traits: traits | Trait.Transforms,
  });

/** Code points, as strings. */
export const chars = (text: string): Flow => over(text, charsOp, Trait.Sparse);
/** Code points with their indices. */
export const charIndices = (text: string): Flow => over(text, charIndicesOp, Trait.Sparse);
/** UTF-8 bytes. */
export const bytes = (text: string): Flow => over(text, bytesOp, Trait.Sparse | Trait.Expands);
/** UTF-16 code units. */
export const encodeUtf16 = (text: string): Flow => over(text, unitsOp, 0);
