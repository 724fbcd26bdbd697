// Configures chalk's colour level unless the command line turns colour off.
import { compare } from '../compare.cjs';
import chalk from 'chalk';

if (!process.argv.includes('--plain')) chalk.level = 2;

const styles = { pass: chalk.green, fail: chalk.bold.red, skip: chalk.hex('#ff8800') };
const items = [
  { name: 'login', status: 'pass' },
  { name: 'checkout', status: 'fail' },
  { name: 'export', status: 'skip' },
  { name: 'search', status: 'pass' },
];
await compare(items, {
  parallel: (source) =>
    source.map(({ name, status }) => `${styles[status](status)} ${chalk.dim(name)}`).collect(),
  loop: (list) => list.map(({ name, status }) => `${styles[status](status)} ${chalk.dim(name)}`),
});
