/** A reporting query with joins, filters and perhaps a subquery. */
function generate({ int, pick, word, some }) {
  const column = () => `t${int(0, 1)}.${word()}_${pick(['id', 'count', 'total'])}`;
  const conditions = [
    () => `${column()} ${pick(['<', '>', '='])} ${int(1, 999)}`,
    () => `${column()} IN (${some(2, 6, () => int(1, 99), ', ')})`,
    () => `t0.${word()}_name LIKE '${word()}%'`,
    () => `${column()} IN (SELECT id FROM "${word()}" WHERE ${word()}_id IS NOT NULL)`,
  ];
  return `SELECT ${some(2, 8, column, ', ')} FROM "${word()}" t0
${some(1, 3, (at) => `JOIN "${word()}" t${at + 1} ON t${at + 1}.id = ${column()}`)}
WHERE ${some(1, 5, () => pick(conditions)(), ' AND ')}
ORDER BY ${column()} LIMIT ${int(10, 100)}`;
}

export default { extension: 'sql', generate };
