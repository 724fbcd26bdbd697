import { compare } from '../compare.cjs';
import { unified } from 'unified';
import remarkParse from 'remark-parse';
import remarkGfm from 'remark-gfm';
import remarkRehype from 'remark-rehype';
import rehypeStringify from 'rehype-stringify';
const processor = unified().use(remarkParse).use(remarkGfm).use(remarkRehype).use(rehypeStringify);

const items = ['# a', '~~b~~', '| a |\n|-|\n| 1 |', '- [x] d'];
await compare(items, {
  parallel: (source) => source.map((src) => String(processor.processSync(src))).collect(),
  loop: (list) => list.map((src) => String(processor.processSync(src))),
});
