// Configures KaTeX with the mhchem extension, imported for its effect.
import { compare } from '../compare.cjs';
import katex from 'katex';
import 'katex/contrib/mhchem';

const options = { output: 'mathml', throwOnError: false };
const items = ['\\ce{H2O}', '\\ce{CO2 + C -> 2 CO}', 'E = mc^2', '\\pu{123 kJ/mol}'];
await compare(items, {
  parallel: (source) => source.map((tex) => katex.renderToString(tex, options)).collect(),
  loop: (list) => list.map((tex) => katex.renderToString(tex, options)),
});
