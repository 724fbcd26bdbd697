// Configures an in-memory sql.js database with a table and a function, after top-level await.
import { compare } from '../compare.cjs';
import initSqlJs from 'sql.js';

const SQL = await initSqlJs();
const db = new SQL.Database();
db.create_function('with_tax', (cents) => Math.round(cents * 1.2));
db.run('CREATE TABLE sales (region TEXT, cents INTEGER)');
db.run("INSERT INTO sales VALUES ('north', 500), ('north', 250), ('south', 999), ('east', 10)");

function revenue(region) {
  const [result] = db.exec('SELECT total(with_tax(cents)) FROM sales WHERE region = ?', [region]);
  return result.values[0][0];
}

const items = ['north', 'south', 'east', 'west'];
await compare(items, {
  parallel: (source) => source.map((region) => revenue(region)).sum(),
  loop: (list) => list.map((region) => revenue(region)).reduce((a, b) => a + b, 0),
});
