import { compare } from '../compare.cjs';
import bcrypt from 'bcryptjs';
const salt = '$2b$04$abcdefghijklmnopqrstuu';

const items = ['a', 'b', 'c', 'd'];
await compare(items, {
  parallel: (source) => source.map((pw) => bcrypt.hashSync(pw, salt)).collect(),
  loop: (list) => list.map((pw) => bcrypt.hashSync(pw, salt)),
});
